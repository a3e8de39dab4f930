#include "evo/redesign/service_problem.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "transit/model/groups.h"

/* Empty routes, in which a search can open lines: a share of those given, and a few more. */
static const double SPARE_SHARE = 0.1, STOPS_A_LINE = 12, STOPS_A_BUILT_LINE = 3;
enum { SPARE_ROUTES = 4, USUAL_ROOM = 300 };

/* How often a move grows a line along short links, and not straight on, is 1 less this. */
static const double DIRECTNESS = 0.7;

static bool is_closed(const City *city, const LineRules *rules, int a, int b) {
    for (int i = 0; i < rules->avoided_count; i++) {
        StopPair link = rules->avoided[i];
        if ((link.a == a && link.b == b) || (link.a == b && link.b == a))
            return true;
    }
    return !rules->guessed_links && city_link_source(city, a, b) == LINK_GUESS;
}

static int count_closed(const City *city, const LineRules *rules) {
    int closed = 0;
    for (int a = 0; a < city->stops; a++)
        for (int i = city->first_neighbour[a]; i < city->first_neighbour[a + 1]; i++)
            closed += is_closed(city, rules, a, city->neighbours[i]);
    return closed;
}

/* Its demand only guides the moves, and leaves out trips that its links do not connect. */
static bool open_streets(ServiceProblem *problem, Error *error) {
    const City *city = problem->city;
    City *streets = problem->own_streets = city_new(city->stops);
    memcpy(streets->terminal, city->terminal, (size_t)city->stops * sizeof(bool));
    memcpy(streets->positions, city->positions, (size_t)city->stops * sizeof(Point));
    streets->position_kind = city->position_kind;
    for (int a = 0; a < city->stops; a++)
        for (int i = city->first_neighbour[a]; i < city->first_neighbour[a + 1]; i++)
            if (!is_closed(city, &problem->rules, a, city->neighbours[i]))
                city_add_link(streets, a, city->neighbours[i],
                              city->link[city_at(city, a, city->neighbours[i])]);
    int groups[MAX_CITY_STOPS] = {0};
    groups_of_links(groups, streets);
    for (int a = 0; a < city->stops; a++)
        for (int b = 0; b < city->stops; b++)
            if (groups_find(groups, a) == groups_find(groups, b))
                streets->demand[city_at(city, a, b)] = city->demand[city_at(city, a, b)];
    return city_finish(streets, error) ||
           fail_input(error,
                      "the links that new lines may use connect no trips: give `guessed_links`, "
                      "or less to `avoid`");
}

static int with_spares(int routes) {
    return min_int(routes + (int)(SPARE_SHARE * routes) + SPARE_ROUTES, UINT16_MAX);
}

static int count_routes(const ServiceProblem *problem, int lines) {
    const Catalogue *catalogue = &problem->catalogue;
    int given = catalogue->variant_count;
    int wanted = problem->rules.limits.routes - catalogue->kept_lines;
    if (problem->rules.limits.routes && !given)
        return max_int(wanted, 1);
    int usual = given ? given : (int)(problem->city->stops / STOPS_A_LINE);
    return with_spares(max_int(max_int(usual, wanted), lines));
}

void service_problem_fit(ServiceProblem *problem, int lines, Network *start) {
    start->count = problem->problem.limits.routes =
        min_int(count_routes(problem, lines), start->count);
}

static void state_for_moves(ServiceProblem *problem, const City *streets) {
    const Limits *limits = &problem->rules.limits;
    int longest = limits->max_stops ? limits->max_stops : max_int(USUAL_ROOM, limits->min_stops);
    problem->problem =
        (Problem){.city = streets,
                  .limits = {count_routes(problem, (int)(streets->stops / STOPS_A_BUILT_LINE)),
                             max_int(limits->min_stops, 2), min_int(longest, streets->stops)},
                  .alpha = DIRECTNESS,
                  .transfer = to_ticks(problem->rules.perception.transfer_penalty)};
    problem->room = problem->problem.limits.max_stops;
    for (int v = 0; v < problem->catalogue.variant_count; v++)
        problem->room = max_int(problem->room, problem->catalogue.routes[v].route.length);
    problem->choices = (LineChoices){problem->rules.headway_count, problem->rules.headways,
                                     problem->catalogue.variant_count, problem->catalogue.routes};
}

bool service_problem_open(ServiceProblem *problem, const City *city, const Service *today,
                          const Service *start, const LineRules *rules, Error *error) {
    *problem = (ServiceProblem){.city = city, .today = today, .rules = *rules};
    if (count_closed(city, rules) && !open_streets(problem, error))
        return false;
    const City *streets = problem->own_streets ? problem->own_streets : city;
    if (!catalogue_open(&problem->catalogue, today, start, city, streets, rules, error))
        return false;
    state_for_moves(problem, streets);
    problem->coverage = coverage_new(city, today, rules->max_walk);
    problem->exact = journey_model_new(city, rules->perception, (JourneyOptions){.exact = true});
    if (today->count)
        problem->today_score =
            service_score(problem->exact, today, (ScoringOptions){.layover = rules->layover});
    double longest_wait = rules->perception.wait_weight * rules->headways[rules->headway_count - 1];
    problem->unserved_minutes = problem->today_score.served > 0
                                    ? 2 * problem->today_score.perceived
                                    : 2 * (to_minutes(city->longest_drive) + longest_wait);
    return true;
}

void service_problem_close(ServiceProblem *problem) {
    city_free(problem->own_streets);
    catalogue_free(&problem->catalogue);
    coverage_free(&problem->coverage);
    journey_model_free(problem->exact);
    service_score_free(&problem->today_score);
}
