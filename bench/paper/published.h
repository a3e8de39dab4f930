/* Figures from Holliday, El-Geneidy and Dudek, arXiv:2404.05894v1 (2024), to compare with. */
#pragma once

#include "bench/paper/ledger.h"

/* Table 2: LC-100, EA and NEA at alpha 0, 0.5 and 1, over ten seeds. Any other has a count of 0. */
Summary published_cost(Cell cell);

/* Tables 3 and 4: the long runs, from TRIP_MINUTES to DUN. NULL for any other cell. */
const double *published_figures(Cell cell);

/* The lowest total route time that Table 4 quotes from earlier work. */
double earlier_route_time(Benchmark city);
