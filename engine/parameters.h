/* A model's named weights, in one flat array so that one kernel updates them all. */
#pragma once

#include "engine/checkpoint.h"
#include "engine/tape.h"

enum { MAX_PARAMETERS = 512 }; /* the deepest backbone has 412 */

typedef struct {
    char name[48];
    int rows, cols;
    int offset;        /* into the flat array; aligned, with zeros in the gaps */
    float init_bound;  /* it starts uniform within plus or minus this */
    float init_centre; /* of this */
} Parameter;

/* All zeros is a model with no weights yet. */
typedef struct {
    int count, size;
    Parameter list[MAX_PARAMETERS];
    float *values; /* [size] on the device */
} Parameters;

/* Declares the weight "layer.part" and returns its index. */
int parameter_add(Parameters *parameters, const char *layer, const char *part, int rows, int cols,
                  float init_bound);

/* The weight of that full name, or NULL. */
Parameter *parameter_named(Parameters *parameters, const char *name);

/* `size` zeros in the worker's device arena: for values, gradients or Adam's moments. */
float *parameters_array(const Parameters *parameters, Worker *worker);

void parameters_randomise(const Parameters *parameters, Worker *worker, Rng rng);

/* A tensor for each weight, by index. Backward passes add to `gradient`, which may be NULL. */
Tensor *parameters_bind(const Parameters *parameters, Tape *tape, float *gradient);

/* Copy a flat array on the device to and from a checkpoint's arrays, named prefix + name. */
void parameters_store(const Parameters *parameters, Worker *worker, const float *flat,
                      const char *prefix, Checkpoint *checkpoint);
bool parameters_fetch(const Parameters *parameters, Worker *worker, float *flat, const char *prefix,
                      const Checkpoint *checkpoint, Error *error);
