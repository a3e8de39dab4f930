/* A rule that builds a legal route with no work on all pairs of stops. It finishes what a policy
 * has no time left for, and aims only to connect the stops that have demand. */
#pragma once

#include "infer/mdp/mdp.h"

/* `has_demand` is by stop, and the arena is for scratch. */

/* Adds a route of the fewest stops at a stop of the smallest group. False if no route can start. */
bool greedy_start(const Problem *problem, const bool *has_demand, Episode *episode, Arena *arena);

/* Grows the last route by whichever extension joins the most groups, until none joins any and the
 * route may halt. */
void greedy_grow(const Problem *problem, const bool *has_demand, Episode *episode, Arena *arena);
