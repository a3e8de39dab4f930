/* The flags that state a problem, shared by every command that works on a city. */
#pragma once

#include "cli/flags.h"
#include "datasets/formats/notes.h"
#include "transit/model/problem.h"

/* Start from all zeros. */
typedef struct {
    const char *city, *fixed;
    Limits limits; /* 0 where no flag was given */
    bool from_zero;
    double alpha, transfer_minutes, transfer_weight;
} ProblemFlags;

/* CITY, the limits, --transfer-penalty and --fixed. */
void add_city_flags(Flags *flags, ProblemFlags *values);

/* Those, and the weights of the cost. */
void add_problem_flags(Flags *flags, ProblemFlags *values);

/* --routes, --min-stops and --max-stops alone. */
void add_limit_flags(Flags *flags, Limits *limits);

typedef enum {
    FOR_SCORING,  /* limits that are neither given nor known stay 0 */
    FOR_PLANNING, /* they get defaults, which are printed; impossible limits are an error */
} Purpose;

/* These two print what the readers remark on to standard error. */
bool load_problem(Problem *problem, const ProblemFlags *values, Purpose purpose, Error *error);
bool load_routes(Network *network, const char *path, const City *city, Error *error);

/* For a file that the command line names, to which --from-zero applies. */
bool load_given_routes(Network *network, const char *path, const City *city,
                       const ProblemFlags *values, Error *error);

/* To standard error. Leaves the list empty. */
void print_notes(Notes *notes);

/* Frees the city too. */
void unload_problem(Problem *problem);
