/* census.csv: the people, the jobs and whatever else is counted around each stop. docs/report.md
 * describes the file. */
#pragma once

#include "datasets/formats/notes.h"
#include "transit/model/city.h"

#define CENSUS_FILE "census.csv"
#define CENSUS_PEOPLE "people"
#define CENSUS_JOBS "jobs"
enum { CENSUS_FORMAT_VERSION = 1, MAX_CENSUS_COLUMNS = 32 };

typedef struct {
    char *name;
    double *amounts; /* [stops] */
} CensusColumn;

/* All zeros is empty. */
typedef struct {
    int count;
    CensusColumn columns[MAX_CENSUS_COLUMNS];
} Census;

/* Adds a column of zeros, and returns them. NULL if the census is full or the name is taken. */
double *census_add(Census *census, const char *name, int stops);

/* Stops keep their order, and those that get -1 are dropped. */
void census_renumber(Census *census, const int *numbers, int stops);
void census_free(Census *census);

/* Free the census even after a failure. */
bool census_read(Census *census, const char *path, const City *city, Notes *notes, Error *error);
bool census_write(const Census *census, const char *path, const City *city, Error *error);
