#include "engine/parameters.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

int parameter_add(Parameters *parameters, const char *layer, const char *part, int rows, int cols,
                  float init_bound) {
    assert(parameters->count < MAX_PARAMETERS);
    Parameter *added = &parameters->list[parameters->count];
    *added = (Parameter){
        .rows = rows, .cols = cols, .offset = parameters->size, .init_bound = init_bound};
    snprintf(added->name, sizeof added->name, "%s.%s", layer, part);
    parameters->size += (int)round_up((size_t)rows * cols, ALIGNMENT / sizeof(float));
    return parameters->count++;
}

Parameter *parameter_named(Parameters *parameters, const char *name) {
    for (int i = 0; i < parameters->count; i++)
        if (strcmp(parameters->list[i].name, name) == 0)
            return &parameters->list[i];
    return NULL;
}

static size_t flat_bytes(const Parameters *parameters) {
    return (size_t)parameters->size * sizeof(float);
}

float *parameters_array(const Parameters *parameters, Worker *worker) {
    float *flat = arena_take(&worker->device, flat_bytes(parameters));
    CALL(worker, zero, flat, flat_bytes(parameters));
    return flat;
}

void parameters_randomise(const Parameters *parameters, Worker *worker, Rng rng) {
    float *values = NEW(float, parameters->size);
    for (const Parameter *p = parameters->list; p < parameters->list + parameters->count; p++)
        for (int i = 0; i < p->rows * p->cols; i++)
            values[p->offset + i] =
                p->init_centre + (float)rng_between(&rng, -p->init_bound, p->init_bound);
    CALL(worker, upload, parameters->values, values, flat_bytes(parameters));
    free(values);
}

Tensor *parameters_bind(const Parameters *parameters, Tape *tape, float *gradient) {
    Tensor *tensors = TAKE(&tape->worker->host, Tensor, parameters->count);
    for (int i = 0; i < parameters->count; i++) {
        const Parameter *p = &parameters->list[i];
        tensors[i] = (Tensor){.rows = p->rows,
                              .cols = p->cols,
                              .data = parameters->values + p->offset,
                              .gradient = gradient ? gradient + p->offset : NULL,
                              .needs_gradient = gradient != NULL};
    }
    return tensors;
}

void parameters_store(const Parameters *parameters, Worker *worker, const float *flat,
                      const char *prefix, Checkpoint *checkpoint) {
    float *values = NEW(float, parameters->size);
    CALL(worker, download, values, flat, flat_bytes(parameters));
    for (const Parameter *p = parameters->list; p < parameters->list + parameters->count; p++)
        checkpoint_put(checkpoint, prefix, p->name, p->rows, p->cols, values + p->offset);
    free(values);
}

bool parameters_fetch(const Parameters *parameters, Worker *worker, float *flat, const char *prefix,
                      const Checkpoint *checkpoint, Error *error) {
    float *values = NEW(float, parameters->size);
    bool ok = true;
    for (const Parameter *p = parameters->list; ok && p < parameters->list + parameters->count; p++)
        ok = checkpoint_get(checkpoint, prefix, p->name, p->rows, p->cols, values + p->offset,
                            error);
    if (ok)
        CALL(worker, upload, flat, values, flat_bytes(parameters));
    free(values);
    return ok;
}
