/* What bench/peer/runner.c needs of a policy, to time its pass up to a route's first decision. */
#pragma once

#include "bench/peer/scene.h"

/* The cities that one thread takes together, with their features ready. */
typedef struct {
    int first, count;
    const void *inputs; /* the entrant's own */
    const int32_t
        *chosen;     /* a legal start in each city: the first, as the work is the same for any */
    float *gradient; /* NULL for the forward pass alone */
} Piece;

typedef struct {
    const Model *model;
    int shard; /* cities in a piece */

    /* Fills in `inputs` and `chosen`. The tape is the scene's worker's, and holds the inputs. */
    void (*prepare)(const Scene *scene, Tape *tape, Piece *piece);

    /* The log-probability of each way to start a route. */
    Tensor *(*weigh_starts)(const Policy *policy, const Piece *piece, Tape *tape);

    /* Adds the inputs to the record, by piece_put. */
    void (*store)(const Piece *piece, Tape *tape, Checkpoint *record);
} Entrant;

extern const Entrant paper_entrant, links_entrant;

/* The array is named "name.N", where N is a piece's first city, or any city of it. */
static inline void piece_put(Checkpoint *record, const char *name, int city, int rows, int cols,
                             const float *values) {
    char full[48];
    snprintf(full, sizeof full, "%s.%d", name, city);
    checkpoint_put(record, "", full, rows, cols, values);
}
