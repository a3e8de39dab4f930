/* Many synthetic cities of one size, kept compactly and stored as one gzip file. */
#pragma once

#include "base/rng.h"
#include "datasets/synthetic/augmentation.h"
#include "transit/model/city.h"

typedef struct Dataset Dataset;

/* City i is of kind i % CITY_KINDS and depends only on the seed and i. */
Dataset *dataset_generate(int cities, int stops, uint64_t seed, Error *error);
Dataset *dataset_read(const char *path, Error *error);
bool dataset_write(const Dataset *dataset, const char *path, Error *error);
void dataset_free(Dataset *dataset);

int dataset_count(const Dataset *dataset);
int dataset_stops(const Dataset *dataset);
uint32_t dataset_checksum(const Dataset *dataset);

Augmentation augmentation_draw(Rng *rng);

/* A new, finished city. Safe to call from many threads. */
City *dataset_city(const Dataset *dataset, int index, Augmentation augmentation);
