/* A Pareto archive: the feasible networks that no other beats on both measures. To bound their
 * number, operator costs fall into bands, and each band keeps only its best network for riders. */
#pragma once

#include "evo/goal.h"

typedef struct {
    double band; /* its width, as a share of its operator cost; 0 keeps all */
    int count, capacity;
    Individual *entries; /* by rising operator cost, and so by falling rider cost */
} ParetoArchive;

void archive_free(ParetoArchive *archive);
void archive_offer(ParetoArchive *archive, const Network *network, const Values *values);

/* The last entry with at most this operator cost, or -1. */
int archive_find(const ParetoArchive *archive, double operator_cost);
