#include <string.h>

#include "infer/models/model.h"

const Model *const MODELS[MAX_MODELS + 1] = {
    &gatv2_model,
    &savings_model,
    &links_model,
};

const Model *model_named(const char *name) {
    for (const Model *const *model = MODELS; *model; model++)
        if (strcmp((*model)->name, name) == 0)
            return *model;
    return NULL;
}
