#include "train/instance.h"

#include <string.h>

#include "base/memory.h"
#include "datasets/synthetic/uneven.h"
#include "infer/mdp/mdp.h"
#include "train/draw_limits.h"
#include "transit/model/groups.h"

static const double HEADWAYS[] = {3, 4, 5, 6, 7.5, 10, 12, 15, 20, 24, 30, 40, 60};
static const double TRANSFER_MINUTES = 5;
enum { SMALL_BLOCK = 1 << 16 }; /* thousands of instances may be open */

/* The two ends are as likely as they are hard, but most plans lie between them. */
static double draw_mixed_alpha(Rng *rng) {
    int kind = rng_below(rng, 10);
    return kind < 3 ? 0 : kind < 4 ? 1 : rng_uniform(rng);
}

/* A policy is furthest from its teacher where routes must be long, so those come more often. */
static Limits draw_tight_limits(const City *city, Limits given, Rng *rng) {
    Limits first = draw_limits(city, given, rng);
    Limits second = draw_limits(city, given, rng);
    return second.min_stops > first.min_stops ? second : first;
}

static bool open_routes(Instance *instance, Limits given, Rng *rng, Arena *arena) {
    instance->problem = (Problem){instance->city, draw_tight_limits(instance->city, given, rng),
                                  .transfer = to_ticks(TRANSFER_MINUTES)};
    instance->problem.alpha = draw_mixed_alpha(rng);
    return link_graph_open(&instance->route_graph, &instance->problem, NULL, &NO_WATCH, arena) &&
           instance->route_graph.start_count;
}

/* About the minutes of a spanning tree. */
static double street_minutes(const City *city) {
    double minutes = 0;
    for (int a = 0; a < city->stops; a++) {
        Ticks least = city->longest_link;
        for (int i = city->first_neighbour[a]; i < city->first_neighbour[a + 1]; i++) {
            Ticks link = city->link[city_at(city, a, city->neighbours[i])];
            least = link < least ? link : least;
        }
        minutes += 1.3 * to_minutes(least);
    }
    return minutes;
}

static bool open_service(Instance *instance, Rng *rng, Arena *arena, Error *error) {
    double layover = rng_below(rng, 2) ? 5 : 0, longest = rng_between(rng, 60, 120);
    LineRules rules = {.perception = {1, 2, TRANSFER_MINUTES},
                       .layover = layover,
                       .headway_count = COUNT_OF(HEADWAYS),
                       .min_line_minutes = 10,
                       .max_line_minutes = longest,
                       .max_detour = rng_below(rng, 3) ? 15 : INFINITY,
                       .max_walk = 6.5,
                       .max_loss = INFINITY,
                       .most_changes = -1};
    memcpy(rules.headways, HEADWAYS, sizeof HEADWAYS);
    double headway = rng_log_between(rng, 2.5, 18);
    instance->buses = 2 * (street_minutes(instance->city) + rules.min_line_minutes) / headway;
    if (!service_problem_open(&instance->service, instance->city, &instance->none, &instance->none,
                              &rules, error))
        return false;
    instance->journeys = journey_model_new(instance->city, rules.perception, (JourneyOptions){0});
    instance->rules = journey_rules_new(&instance->service, instance->journeys);
    return line_graph_open(&instance->lines, &instance->service, instance->buses, &NO_WATCH, arena);
}

bool instance_open(Instance *instance, InstanceKind kind, Rng rng, Error *error) {
    *instance = (Instance){.arena.smallest_block = SMALL_BLOCK, .for_service = kind.for_service};
    Arena *arena = &instance->arena;
    int stops = (int)rng_log_between(&rng, kind.fewest_stops, kind.most_stops + 1);
    instance->city = generate_uneven_city(stops, kind.for_service, rng_fork(rng, 0), error);
    return instance->city &&
           ((kind.for_service ? open_service(instance, &rng, arena, error)
                              : open_routes(instance, kind.limits, &rng, arena)) ||
            fail_input(error, "no route fits a training city: raise `max_stops`"));
}

void instance_close(Instance *instance) {
    journey_rules_free(&instance->rules);
    journey_model_free(instance->journeys);
    service_problem_close(&instance->service);
    city_free(instance->city);
    arena_free(&instance->arena);
}

int instance_joins(const Instance *instance, const Network *network) {
    const LinkGraph *graph = instance_graph(instance);
    int groups[MAX_CITY_STOPS], first = -1, joins = 0;
    groups_reset(groups, graph->stops);
    groups_join_routes(groups, network);
    for (int stop = 0; stop < graph->stops; stop++)
        if (graph->has_demand[stop])
            joins += groups_join(groups, stop, first = first < 0 ? stop : first);
    return joins;
}

Network instance_network(const Instance *instance) {
    const Problem *problem = instance_graph(instance)->problem;
    return network_new(problem->limits.routes, route_room(problem));
}
