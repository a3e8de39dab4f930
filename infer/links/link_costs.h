/* Which links an operator would like, if riders did not count. */
#pragma once

#include "infer/links/link_graph.h"

typedef struct {
    bool *in_tree; /* [links]: a minimum spanning one, or forest */
    int tree_links;
    double tree_minutes;
    /* [links]: the minutes of the cheapest route of the fewest stops that was found, over those of
     * the cheapest through this link, to the fourth power. 0 if none was found through it. */
    float *cheapness;
} LinkCosts;

/* Reads only the graph's links. */
LinkCosts find_link_costs(const LinkGraph *graph, Arena *arena);
