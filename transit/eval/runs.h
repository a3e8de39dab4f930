/* The exact quickest journeys over a network, which scoring and assignment share. */
#pragma once

#include "transit/model/problem.h"

enum { LANES = 8, STOPS_WORTH_THREADS = 300 };

/* Ticks in the high bits and boardings in the low ones, so that one comparison ranks journeys by
 * time and then by transfers. Every boarding is charged a transfer; the first is refunded later. */
typedef int64_t Journey;
enum { BOARDING_BITS = 13 };
_Static_assert(MAX_CITY_STOPS < 1 << BOARDING_BITS, "a journey may board at every stop");
#define NO_JOURNEY ((Journey)1 << 62)

typedef struct {
    int stop;
    Journey hop; /* since the last stop */
} Visit;

/* Runs of vehicles, one after another: one for a one-way route, and out and back for any other.
 * The network's routes come first, and then the fixed ones. */
typedef struct {
    int count;
    size_t *first_visit; /* [count + 1] */
    Visit *visits;
    Journey boarding;
} Runs;

Runs runs_new(const Problem *problem, const Network *network);
void runs_free(Runs *runs);

/* Fills best[stop][lane] with the journey from stop `first + lane`. */
void runs_find_journeys(const Runs *runs, int stops, int first, Journey (*best)[LANES]);
