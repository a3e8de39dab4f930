/* A city, its service today and the rules, made ready for a search. */
#pragma once

#include "evo/redesign/catalogue.h"
#include "transit/eval/coverage.h"
#include "transit/eval/service_score.h"

/* Start from all zeros. It must not move, and points to what it was made from. */
typedef struct {
    const City *city;
    const Service *today; /* may be empty */
    LineRules rules;

    City *own_streets; /* NULL if new lines may use every link */
    Problem problem;   /* for the moves: its city has only the links that new lines may use */
    int room;
    Catalogue catalogue;
    LineChoices choices;
    WalkCoverage coverage;

    JourneyModel *exact;
    ServiceScore today_score; /* all zeros without a service */
    double unserved_minutes;  /* what the search charges for a trip without a journey */
    bool score_as_reported; /* an exact score leaves such trips out, as the rows of a front must */
} ServiceProblem;

/* `start` may be empty. Close it even after a failure. */
bool service_problem_open(ServiceProblem *problem, const City *city, const Service *today,
                          const Service *start, const LineRules *rules, Error *error);
void service_problem_close(ServiceProblem *problem);

/* The problem opens with room for as many routes as a first service might have. This leaves it, and
 * that service, only a few more than `lines`, since each takes a search's time. */
void service_problem_fit(ServiceProblem *problem, int lines, Network *start);

/* The mean perceived time that the search lowers, in which a trip without a journey counts too. */
static inline double charged_minutes(const ServiceProblem *problem, double cost, double unserved,
                                     double trips) {
    return (cost + unserved * problem->unserved_minutes) / trips;
}
