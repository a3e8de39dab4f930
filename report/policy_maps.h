/* What a policy does, as maps of a city. */
#pragma once

#include "engine/probe.h"
#include "report/city_maps.h"
#include "train/assessment.h"

/* Each link's shade is the share of networks that use it, and its width their routes on it. */
CityMap heat_map(const City *city, const Assessment *assessment);

/* An arrow from each stop to the one that it attends to most, or with a `stop` other than -1, from
 * that one to all that it attends to. A `head` of -1 takes the mean of all. The view has weights,
 * and a node for each stop. */
CityMap attention_map(const City *city, const LayerView *view, int head, int stop);

/* All zeros is fine too. */
void policy_map_free(CityMap *map);
