/* An exercise builds seeded arguments on a rig and calls one kernel, forward and then backward. The
 * rig remembers every buffer, so two runs of an exercise can be compared: on two back ends, or with
 * one input nudged. Each buffer is an allocation of its own, of exactly the size that it needs. */
#pragma once

#include "base/arena.h"
#include "kernels/backend.h"
#include "test/support/testing.h"

typedef enum {
    ROLE_INPUT,    /* must not change */
    ROLE_SCRATCH,  /* may hold anything afterwards */
    ROLE_FLOATS,   /* a result, up to rounding */
    ROLE_EXACT,    /* a result, to the bit */
    ROLE_UPSTREAM, /* the gradient given for its partner */
    ROLE_GRADIENT, /* floats that gain the gradient of its partner */
} Role;

typedef struct {
    const char *name;
    Role role;
    int partner;
    size_t bytes;
    void *device;         /* NULL for a result noted from the host */
    void *before, *after; /* host copies */
} Buffer;

typedef struct {
    int buffer;
    size_t element;
    float amount;
} Nudge;

enum { MAX_BUFFERS = 80 };

typedef struct {
    const Backend *backend;
    Queue *queue;
    Nudge nudge; /* added to one float as it is uploaded */
    Rng rng;
    Arena host; /* lasts until rig_clear */
    int count;
    Buffer buffers[MAX_BUFFERS];
} Rig;

typedef void Exercise(Rig *rig, const void *shape);

/* Calls a kernel and asserts that the queue is still well. */
#define RUN(rig, kernel, ...) ((rig)->backend->kernel((rig)->queue, __VA_ARGS__), rig_check(rig))

Rig rig_open(const Backend *backend);
void rig_run(Rig *rig, Exercise *exercise, const void *shape); /* fills every `after` */
void rig_check(Rig *rig);
void rig_clear(Rig *rig);
void rig_close(Rig *rig);

/* Uniform values. With a step they are multiples of it plus the offset. Sums of products of such
 * values are exact in any order, and an offset finer than all other terms keeps them off zero, so
 * that rounding cannot put two correct kernels on different sides of a ReLU's kink. */
typedef struct {
    float low, high, step, offset;
} Distribution;

#define BETWEEN(low, high) ((Distribution){low, high, 0, 0})
#define ON_GRID(limit, step) ((Distribution){-(limit), limit, step, 0})
#define OFF_GRID(limit, step, offset) ((Distribution){-(limit), limit, step, offset})

/* These return host memory. */
float *draw_floats(Rig *rig, size_t count, Distribution distribution);
int32_t *draw_indices(Rig *rig, int count, int bound);
int32_t *draw_permutation(Rig *rig, int count);
const void *rig_before(const Rig *rig, const void *device);
void *rig_download(Rig *rig, const void *device);

/* These return device memory. Where nothing is given, every byte is 0xff, so floats are NaN. */
void *rig_buffer(Rig *rig, const char *name, Role role, const void *given, size_t bytes);
#define UPLOAD(rig, host, count)                                                                   \
    rig_buffer(rig, #host, ROLE_INPUT, host, (size_t)(count) * sizeof *(host))
const float *rig_input(Rig *rig, size_t count, Distribution distribution);
float *rig_output(Rig *rig, const char *name, size_t count);
void *rig_scratch(Rig *rig, size_t bytes);
/* Random, but `instead` wherever `ignored` is given and true. */
float *rig_upstream_except(Rig *rig, const float *y, const bool *ignored, float instead);
float *rig_upstream(Rig *rig, const float *y);
/* Never starts at zero, so a kernel that overwrites it is caught. */
float *rig_gradient(Rig *rig, const char *name, const float *x);

/* Adds a result that the exercise worked out from a download. */
void rig_note(Rig *rig, const char *name, Role role, const void *host, size_t bytes);

/* Runs the exercise on each shape, on the back end and on the plain one, and compares. */
#define COMPARE_WITH_TWIN(state, exercise, shapes)                                                 \
    compare_with_twin(*(state), exercise, shapes, sizeof *(shapes), COUNT_OF(shapes))
void compare_with_twin(const Backend *backend, Exercise *exercise, const void *shapes, size_t size,
                       int count);
