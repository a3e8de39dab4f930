/* Remembers the backbone's work for networks seen lately. Late in a search, most mutations remove
 * a route that was removed from the same network before. It changes no result, only the time. */
#pragma once

#include <pthread.h>

#include "engine/ops.h"

enum { MEMO_PARTS = 3 };

/* For one problem and one policy. Its memory is in the arenas of the worker that made it. */
typedef struct {
    int slots;
    int widths[MEMO_PARTS]; /* floats that each part holds for one episode; may be 0 */
    float *parts[MEMO_PARTS];
    uint64_t *keys, *last_used; /* [slots]; 0 for never */
    uint64_t clock;
    pthread_mutex_t lock;
} Memo;

/* Holds `wanted` entries, or as many as fit a fixed budget. */
void memo_open(Memo *memo, Worker *worker, int wanted, const int widths[MEMO_PARTS]);

/* Fills `parts` and returns true only if all the keys are there. */
bool memo_recall(Memo *memo, Worker *worker, int count, const uint64_t *keys,
                 Tensor *const parts[MEMO_PARTS]);
void memo_keep(Memo *memo, Worker *worker, int count, const uint64_t *keys,
               Tensor *const parts[MEMO_PARTS]);
