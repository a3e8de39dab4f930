/* The processes that a launcher such as mpirun started together. A program that was not launched
 * so, or has not joined them, is the only rank, and every meeting here is then a copy or nothing.
 *
 * All ranks must come to the same meetings in the same order, on their main threads. One that fails
 * just goes to ranks_leave: the others' next meeting then fails, so nobody is left waiting. */
#pragma once

#include <stddef.h>

#include "base/error.h"

typedef struct Ranks {
    int count, own;
    int neighbours, own_place; /* the same among the ranks of this machine */
    int cores; /* that the ranks of this machine may use between them; 0 if not known */
} Ranks;

Ranks ranks(void);

/* Rank 0 alone prints and writes files. */
static inline bool rank_speaks(void) {
    return ranks().own == 0;
}

/* Does nothing without a launcher. Fails, as bad input, if this build has no MPI. */
bool ranks_join(Error *error);

/* Returns the exit status for all: that of the first rank to fail, whose error this then is, or
 * else that of rank 0. */
int ranks_leave(int status, Error *error);

/* Every rank's bytes, end to end. */
typedef struct {
    char *bytes;
    int *starts; /* [ranks + 1] */
} Parcels;

/* Free the parcels even after a failure. */
bool ranks_gather(const void *own, size_t size, Parcels *all, Error *error);
void parcels_free(Parcels *parcels);

/* Returns once all have come this far. */
bool ranks_wait(Error *error);

/* Each of these leaves the sums over all ranks, or whether any rank's flag was set. */
bool ranks_add_floats(float *values, int count, Error *error);
bool ranks_add_doubles(double *values, int count, Error *error);
bool ranks_any(bool *flag, Error *error);

/* Fails, as bad input, unless every rank has the same text. `what` names it in the message. */
bool ranks_agree(const char *text, const char *what, Error *error);
