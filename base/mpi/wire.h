/* The little that base/ranks.c needs of MPI. A failure of MPI itself ends every rank. */
#pragma once

#include "base/error.h"

typedef struct Ranks Ranks;

typedef struct {
    void (*gather_one)(int own, int *all);
    void (*gather)(const void *own, void *all, const int *starts); /* [ranks + 1], in bytes */
    void (*add)(float *values, int count);
    void (*close)(void);
} Wire;

/* Also silences every rank but the first. NULL in a build without MPI. */
const Wire *wire_open(Ranks *world, Error *error);
