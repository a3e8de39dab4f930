/* Shifts and scales a model's inputs to zero mean and unit variance. */
#pragma once

#include "engine/checkpoint.h"

enum { MAX_INPUTS = 48 };

typedef struct {
    int count;
    float mean[MAX_INPUTS], scale[MAX_INPUTS];
} Normaliser;

/* Running statistics: sums of each input's raw values. All zeros is an empty one. */
typedef struct {
    double count[MAX_INPUTS], sum[MAX_INPUTS], squares[MAX_INPUTS];
} Statistics;

/* One that changes nothing. */
Normaliser normaliser_new(int count);

/* Normalises, in place, inputs `first` up to `first + count`. `statistics`, unless NULL, notes them
 * first. */
void normalise(const Normaliser *normaliser, Statistics *statistics, int first, int count,
               float *values);

void statistics_note(Statistics *statistics, int input, double value);
void statistics_merge(Statistics *statistics, const Statistics *other);

/* An input that never varied is shifted but not scaled. */
void normaliser_fit(Normaliser *normaliser, const Statistics *statistics);

void normaliser_store(const Normaliser *normaliser, const char *prefix, Checkpoint *checkpoint);
bool normaliser_fetch(Normaliser *normaliser, const char *prefix, const Checkpoint *checkpoint,
                      Error *error);
