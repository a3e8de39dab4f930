#include "test/conformance/rig.h"

#include <math.h>
#include <string.h>

Rig rig_open(const Backend *backend) {
    Error error = {0};
    Rig rig = {.backend = backend, .queue = backend->open(&error)};
    assert_ok(rig.queue, &error);
    return rig;
}

void rig_check(Rig *rig) {
    Error error = {0};
    assert_ok(rig->backend->check(rig->queue, &error), &error);
}

void rig_run(Rig *rig, Exercise *exercise, const void *shape) {
    rig_clear(rig);
    rig->rng = (Rng){.seed = 1};
    exercise(rig, shape);
    for (Buffer *buffer = rig->buffers; buffer < rig->buffers + rig->count; buffer++)
        buffer->after = buffer->device ? rig_download(rig, buffer->device) : buffer->before;
}

void rig_clear(Rig *rig) {
    for (int b = 0; b < rig->count; b++)
        if (rig->buffers[b].device)
            rig->backend->release(rig->queue, rig->buffers[b].device);
    rig->count = 0;
    arena_reset(&rig->host);
}

void rig_close(Rig *rig) {
    rig_clear(rig);
    rig_check(rig);
    rig->backend->close(rig->queue);
    arena_free(&rig->host);
}

float *draw_floats(Rig *rig, size_t count, Distribution distribution) {
    float *values = TAKE(&rig->host, float, count);
    for (size_t k = 0; k < count; k++) {
        float value =
            distribution.low + (distribution.high - distribution.low) * rng_uniform(&rig->rng);
        values[k] = distribution.step ? roundf(value / distribution.step) * distribution.step +
                                            distribution.offset
                                      : value;
    }
    return values;
}

int32_t *draw_indices(Rig *rig, int count, int bound) {
    int32_t *indices = TAKE(&rig->host, int32_t, count);
    for (int k = 0; k < count; k++)
        indices[k] = rng_below(&rig->rng, bound);
    return indices;
}

int32_t *draw_permutation(Rig *rig, int count) {
    int32_t *order = TAKE(&rig->host, int32_t, count);
    for (int k = 0; k < count; k++)
        order[k] = k;
    rng_shuffle(&rig->rng, order, count);
    return order;
}

static int index_of(const Rig *rig, const void *device) {
    int b = 0;
    while (b < rig->count && rig->buffers[b].device != device)
        b++;
    assert_true(b < rig->count);
    return b;
}

static size_t floats_in(const Rig *rig, const float *device) {
    return rig->buffers[index_of(rig, device)].bytes / sizeof(float);
}

const void *rig_before(const Rig *rig, const void *device) {
    return rig->buffers[index_of(rig, device)].before;
}

void *rig_download(Rig *rig, const void *device) {
    size_t bytes = rig->buffers[index_of(rig, device)].bytes;
    void *host = arena_take(&rig->host, bytes);
    RUN(rig, download, host, device, bytes);
    return host;
}

void rig_note(Rig *rig, const char *name, Role role, const void *host, size_t bytes) {
    assert_true(rig->count < MAX_BUFFERS);
    void *copy = arena_take(&rig->host, bytes);
    if (host)
        memcpy(copy, host, bytes);
    else
        memset(copy, 0xff, bytes);
    if (rig->nudge.amount != 0 && rig->nudge.buffer == rig->count)
        ((float *)copy)[rig->nudge.element] += rig->nudge.amount;
    rig->buffers[rig->count++] =
        (Buffer){.name = name, .role = role, .bytes = bytes, .before = copy};
}

void *rig_buffer(Rig *rig, const char *name, Role role, const void *given, size_t bytes) {
    rig_note(rig, name, role, bytes ? given : NULL, bytes ? bytes : 1);
    Buffer *buffer = &rig->buffers[rig->count - 1];
    buffer->device = rig->backend->allocate(rig->queue, buffer->bytes);
    rig_check(rig);
    RUN(rig, upload, buffer->device, buffer->before, buffer->bytes);
    return buffer->device;
}

const float *rig_input(Rig *rig, size_t count, Distribution distribution) {
    const float *input = draw_floats(rig, count, distribution);
    return UPLOAD(rig, input, count);
}

float *rig_output(Rig *rig, const char *name, size_t count) {
    return rig_buffer(rig, name, ROLE_FLOATS, NULL, count * sizeof(float));
}

void *rig_scratch(Rig *rig, size_t bytes) {
    return rig_buffer(rig, "scratch", ROLE_SCRATCH, NULL, bytes);
}

static float *add_partner(Rig *rig, const char *name, Role role, const float *values,
                          const float *partner) {
    float *device = rig_buffer(rig, name, role, values, floats_in(rig, partner) * sizeof(float));
    rig->buffers[rig->count - 1].partner = index_of(rig, partner);
    return device;
}

float *rig_upstream_except(Rig *rig, const float *y, const bool *ignored, float instead) {
    size_t count = floats_in(rig, y);
    /* Lopsided, so that a bias's gradient does not cancel down to rounding noise. */
    float *dy = draw_floats(rig, count, BETWEEN(-0.75f, 1));
    for (size_t k = 0; ignored && k < count; k++)
        if (ignored[k])
            dy[k] = instead;
    return add_partner(rig, "dy", ROLE_UPSTREAM, dy, y);
}

float *rig_upstream(Rig *rig, const float *y) {
    return rig_upstream_except(rig, y, NULL, 0);
}

float *rig_gradient(Rig *rig, const char *name, const float *x) {
    float *start = draw_floats(rig, floats_in(rig, x), BETWEEN(0.125f, 0.25f));
    return add_partner(rig, name, ROLE_GRADIENT, start, x);
}
