/* Shifts and scales a model's inputs to zero mean and unit variance. */
#pragma once

#include "engine/checkpoint.h"

enum { MAX_INPUTS = 48 };

typedef struct {
    int count;
    float mean[MAX_INPUTS], scale[MAX_INPUTS];
} Normaliser;

/* Running sums of each input's raw values. All zeros is an empty one. */
typedef struct {
    double count[MAX_INPUTS], sum[MAX_INPUTS], squares[MAX_INPUTS];
} Survey;

/* One that changes nothing. */
Normaliser normaliser_new(int count);

/* Normalises, in place, inputs `first` up to `first + count`. A survey may note them first. */
void normalise(const Normaliser *normaliser, Survey *survey, int first, int count, float *values);

void survey_note(Survey *survey, int input, double value);
void survey_merge(Survey *survey, const Survey *other);

/* An input that never varied is shifted but not scaled. */
void normaliser_fit(Normaliser *normaliser, const Survey *survey);

void normaliser_store(const Normaliser *normaliser, const char *prefix, Checkpoint *checkpoint);
bool normaliser_fetch(Normaliser *normaliser, const char *prefix, const Checkpoint *checkpoint,
                      Error *error);
