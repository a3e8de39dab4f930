/* Writes synthetic cities, with the defaults that every client shares. */
#pragma once

#include "datasets/formats/notes.h"
#include "datasets/synthetic/generate.h"
#include "transit/model/problem.h"

/* One more kind than the CityKinds of training: a town that has a service today. */
enum { GENERATED_TOWN = CITY_KINDS, GENERATED_KINDS };
const char *generated_kind_name(int kind);

typedef struct {
    const char *out; /* a city's folder, or a data set's file */
    int stops;
    uint64_t seed;
    int kind;      /* of one city: a CityKind, or GENERATED_TOWN */
    Limits limits; /* of one city; 0 for a limit that suits it */
    int cities;    /* of a data set */
} GenerateOptions;

/* All but `out` and `cities`. */
GenerateOptions generate_defaults(void);

typedef struct {
    int stops, links;
    Limits limits;
} GeneratedCity;

bool generate_city_folder(GeneratedCity *result, const GenerateOptions *options, Notes *notes,
                          Error *error);

/* For training: cities of all kinds, without limits. */
bool generate_dataset_file(const GenerateOptions *options, Error *error);
