/* Arguments that several exercises need, made up and uploaded. */
#pragma once

#include "test/conformance/rig.h"

enum { LARGE = 259 }; /* nodes: too many for a byte, and three past a whole number of vectors */

/* Segments of the listed lengths, which end at the first 0, all of them `repeats` more times. */
typedef struct {
    int lengths[12], repeats;
} Ragged;

Segments make_segments(Rig *rig, const Ragged *ragged, int *rows);

Graphs make_graphs(Rig *rig, int count, int nodes, int features, Distribution distribution);

/* The paths of up to `levels` links in random forests, of which the first is one long line. */
PathTable make_paths(Rig *rig, int layouts, int nodes, int levels);

/* One-way demand between about this share of the pairs. */
const float *make_demand(Rig *rig, int cities, int stops, float share);
