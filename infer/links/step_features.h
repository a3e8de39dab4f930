/* Describes the options of a growing route, in the order of infer/links/features.h. */
#pragma once

#include "infer/links/growth.h"

void describe_steps(const Growth *growth, int count, const int *options,
                    float rows[][STEP_FEATURES]);

/* A row for each allowed headway. */
void describe_headways(const Growth *growth, float rows[][HEADWAY_FEATURES]);
