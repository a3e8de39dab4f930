#include <math.h>

#include "test/conformance/rig.h"

#define TOLERANCE 1e-4 /* of the largest magnitude in a result */

static void compare_floats(int shape, const Buffer *buffer, const float *expected) {
    const float *actual = buffer->after;
    size_t count = buffer->bytes / sizeof(float);
    float largest = 0;
    for (size_t k = 0; k < count; k++)
        if (isfinite(expected[k]))
            largest = fmaxf(largest, fabsf(expected[k]));
    for (size_t k = 0; k < count; k++) {
        bool same = actual[k] == expected[k] || (isnan(actual[k]) && isnan(expected[k]));
        if (!same && !(fabsf(actual[k] - expected[k]) <= TOLERANCE * largest))
            fail_msg("shape %d: %s[%zu] is %.9g, not %.9g (the largest is %g)", shape, buffer->name,
                     k, actual[k], expected[k], largest);
    }
}

static void compare_bytes(int shape, const Buffer *buffer, const uint8_t *expected) {
    const uint8_t *actual = buffer->after;
    for (size_t k = 0; k < buffer->bytes; k++)
        if (actual[k] != expected[k])
            fail_msg("shape %d: byte %zu of %s is %d, not %d", shape, k, buffer->name, actual[k],
                     expected[k]);
}

static void compare_buffer(int shape, const Buffer *buffer, const Buffer *twin) {
    if (buffer->role == ROLE_INPUT)
        compare_bytes(shape, buffer, buffer->before);
    else if (buffer->role == ROLE_EXACT)
        compare_bytes(shape, buffer, twin->after);
    else if (buffer->role == ROLE_FLOATS || buffer->role == ROLE_GRADIENT)
        compare_floats(shape, buffer, twin->after);
}

void compare_with_twin(const Backend *backend, Exercise *exercise, const void *shapes, size_t size,
                       int count) {
    Rig rig = rig_open(backend), twin = rig_open(&plain_backend);
    for (int shape = 0; shape < count; shape++) {
        rig_run(&twin, exercise, (const char *)shapes + shape * size);
        rig_run(&rig, exercise, (const char *)shapes + shape * size);
        assert_int_equal(rig.count, twin.count);
        for (int b = 0; b < rig.count; b++)
            compare_buffer(shape, &rig.buffers[b], &twin.buffers[b]);
    }
    rig_close(&rig);
    rig_close(&twin);
}
