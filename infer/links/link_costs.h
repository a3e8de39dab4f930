/* Which links an operator would like, if riders did not count. */
#pragma once

#include "base/arena.h"
#include "transit/model/problem.h"

/* A city's links, numbered as City.neighbours is, so that each is there in both directions. */
typedef struct {
    const Problem *problem;
    int stops, links;
    const Stop *link_from;
    const int32_t *link_back;
    const float *link_minutes;
} LinkList;

typedef struct {
    bool *in_tree; /* [links]: a minimum spanning one, or forest */
    int tree_links;
    double tree_minutes;
    /* [links]: the minutes of the cheapest route of the fewest stops that was found, over those of
     * the cheapest through this link, to the fourth power. 0 if none was found through it. */
    float *cheapness;
} LinkCosts;

LinkCosts find_link_costs(const LinkList *list, Arena *arena);
