/* `make eval`: some policies, by some methods, on some cities. */
#pragma once

#include <stdio.h>

#include "bench/paper/experiments.h"

/* As make gives them. A list has spaces or commas between its items. */
typedef struct {
    const char *ledgers; /* a folder that only this build of the program uses */
    const char *device;
    const char *seeds, *cities, *methods, *alphas; /* lists */
    const char *seconds;
    int count;
    char *const *checkpoints; /* each a file or "builtin", with "flat:" before it to flatten it */
} EvalRequest;

/* Runs what the ledgers lack, and writes the tables. */
bool run_eval(const EvalRequest *request, FILE *out, Error *error);
