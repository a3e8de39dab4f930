/* The flags that state a problem, shared by every command that works on a city. */
#pragma once

#include "api/problem.h"
#include "cli/flags.h"
#include "cli/messages.h"

typedef ProblemOptions ProblemFlags;

/* CITY, the limits, --transfer-penalty and --fixed. Begins by giving `values` its defaults. */
void add_city_flags(Flags *flags, ProblemFlags *values);

/* Those, and the weights of the cost. */
void add_problem_flags(Flags *flags, ProblemFlags *values);

/* --routes, --min-stops and --max-stops alone. */
void add_limit_flags(Flags *flags, Limits *limits);

/* These print the library's notes to standard error. */
bool load_problem(Problem *problem, const ProblemFlags *values, Purpose purpose, Error *error);
bool load_problem_with_info(Problem *problem, CityInfo *info, const ProblemFlags *values,
                            Purpose purpose, Error *error);

/* For a file that the command line names, to which --from-zero applies. */
bool load_given_routes(Network *network, const char *path, const City *city,
                       const ProblemFlags *values, Error *error);

/* Frees the city too. */
void unload_problem(Problem *problem);
