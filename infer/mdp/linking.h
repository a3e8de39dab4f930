/* The rule of section 6.2: while some demand is unconnected, a route may not halt if it can go on,
 * and takes a path that connects some of that demand whenever there is one. */
#pragma once

#include "infer/mdp/mdp.h"

/* The groups of stops that a network connects, before the route that is being built. */
typedef struct {
    int groups;
    int32_t *group; /* [stops] */
    bool *wanted;   /* [groups][groups]: is there demand between them, either way? */
    int wanted_pairs;
} Linking;

Linking linking_new(const Problem *problem, const Network *network, Arena *arena);

/* Returns whether demand is still unconnected with `route` added. If so, and some allowed
 * extensions would connect part of it, disallows the others. */
bool linking_restrict(const Linking *linking, const Route *route, Extensions *extensions,
                      Arena *arena);
