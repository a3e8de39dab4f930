/* Link-by-link policies behind the interface of infer/rollout.h. */
#pragma once

#include "infer/links/link_pass.h"
#include "infer/rollout.h"

Tensor *build_link_routes(const Builder *builder, Tape *tape, int count, Episode *episodes,
                          Error *error);
