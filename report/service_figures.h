/* A service as it is handed over. */
#pragma once

#include <jansson.h>

#include "transit/eval/service_score.h"

/* A new object with the figures of the whole service, as docs/service.md lists them. */
json_t *door_to_door_figures(const Service *service, const ServiceScore *score);
