/* The links as a graph in which to find shortest paths, and a contraction hierarchy on it
 * that makes them quicker to find in a large city. */
#pragma once

#include "transit/model/city.h"

/* Compared by ticks, then by a tie. That favours more stops and then busier ones, which serve more
 * riders in the same time, and lastly adds a hash of each link. No two paths are equally long by
 * this measure, so the searches from all origins agree on which is shortest.
 *
 * One number holds the ticks and the tie, and leaves its lowest bits for a search to use. */
__extension__ typedef __int128 PathLength;

enum { SPARE_BITS = 13, TICKS_SHIFT = SPARE_BITS + 64 };
_Static_assert(MAX_CITY_STOPS < 1 << SPARE_BITS, "a stop fits below the tie");

/* A tie below 0 has borrowed from the ticks, which rounding gives back. */
static inline Ticks length_in_ticks(PathLength length) {
    return (Ticks)((length + ((PathLength)1 << (TICKS_SHIFT - 1))) >> TICKS_SHIFT);
}

/* A link, or a shortcut that stands for several. */
typedef struct {
    PathLength length;
    Stop to;
    Stop second, last_but_one; /* of the stops on the way, both ends counted */
    int16_t links;
} Street;

/* A stop that is contracted has streets only to stops that were contracted later or not at all, and
 * none lead to it from those. Every shortest path goes up such streets and then down others. */
typedef struct {
    Stop *order; /* the stops that are contracted, in turn, and then the others */
    Stop *ranks; /* each stop's place in that order */
    int contracted;
    int *first; /* [stops + 1], by rank, into `streets` */
    Street *streets;
} StreetGraph;

/* With no stop contracted. It needs the city's neighbours. */
StreetGraph street_graph_new(const City *city);
void street_graph_free(StreetGraph *graph);

/* Leaves the graph as it is if it would grow, as it does when the links are not those of a map. */
void street_graph_contract(StreetGraph *graph, int stops);
