/* The construction MDP and the linking rule, against trying every path. */
#include <string.h>

#include "infer/mdp/linking.h"
#include "test/support/planning.h"
#include "transit/eval/score.h"

enum { STOPS = 14, MAX_STOPS = 8 };

/* Sparse demand, some stops that are not terminals, and a few routes of which the last is short. */
static Problem random_problem(Rng *rng, Network *network) {
    City *city = random_city(STOPS, TICKS_PER_MINUTE, rng);
    int kept = 1 + rng_below(rng, 40);
    for (int at = 2; at < STOPS * STOPS; at++)
        city->demand[at] *= rng_below(rng, kept) == 0;
    city->demand[1] = 1;
    Network drawn = random_network(city, (Limits){1 + rng_below(rng, 7), 2, 5}, rng);
    *network = network_new(drawn.count, MAX_STOPS);
    network_copy(network, &drawn);
    network_free(&drawn);
    for (int stop = 0; stop < STOPS; stop++)
        city->terminal[stop] = rng_below(rng, 3) > 0;
    return (Problem){.city = finished(city), .limits = {network->count, 2, MAX_STOPS}};
}

/* By trying every way on, link by link. */
static bool reaches_terminal(const City *city, Route route) {
    int end = route_end(&route, false);
    for (int next = 0; !city->terminal[end] && next < STOPS && route.length < MAX_STOPS; next++) {
        if (route_visits(&route, next) || city->path_stops[city_at(city, end, next)] != 2)
            continue;
        route.stops[route.length] = (Stop)next;
        if (reaches_terminal(city, (Route){.length = route.length + 1, .stops = route.stops}))
            return true;
    }
    return city->terminal[end];
}

/* The route with the shortest path from one of its ends to `stop`; false if that is not legal. */
static bool extend_plainly(const City *city, const Route *route, bool at_front, int stop,
                           Route *longer) {
    Stop path[STOPS];
    int count = city_path(city, route_end(route, at_front), stop, path);
    if (count < 2 || route->length + count - 1 > MAX_STOPS ||
        !city->terminal[route_end(route, !at_front)])
        return false;
    route_copy(longer, route);
    if (at_front)
        route_reverse(longer);
    for (int i = 1; i < count; i++) {
        if (route_visits(route, path[i]))
            return false;
        longer->stops[longer->length++] = path[i];
    }
    bool can_end = reaches_terminal(city, *longer);
    if (at_front)
        route_reverse(longer);
    return can_end;
}

static int find_allowed(const Extensions *extensions, bool at_front, int stop) {
    for (int i = 0; i < extensions->count; i++)
        if (extensions->allowed[i] && extensions->list[i].stop == stop &&
            extensions->list[i].at_front == at_front)
            return i;
    return -1;
}

static void extensions_are_exactly_the_legal_shortest_paths(void **state) {
    Rng rng = {.seed = 2};
    Arena arena = {0};
    int legal = 0;
    for (int round = 0; round < 200; round++) {
        Network network;
        Problem problem = random_problem(&rng, &network);
        const Route *route = &network.routes[0];
        Extensions extensions = list_extensions(&problem, route, &arena);
        for (int choice = 0; choice < 2 * STOPS; choice++) {
            Route expected = {.stops = (Stop[MAX_STOPS]){0}}, got = {.stops = (Stop[MAX_STOPS]){0}};
            int found = find_allowed(&extensions, choice % 2, choice / 2);
            assert_int_equal(
                found >= 0, extend_plainly(problem.city, route, choice % 2, choice / 2, &expected));
            if (found < 0)
                continue;
            legal++;
            route_copy(&got, route);
            route_extend(&got, &extensions, found);
            assert_same_routes(&(Network){1, .routes = &got}, &(Network){1, .routes = &expected});
        }
        network_free(&network);
        test_problem_free(&problem);
    }
    assert_true(legal > 500);
    arena_free(&arena);
}

static int unconnected(const Problem *problem, const Network *network) {
    return score_network(problem, network).outcome.unconnected_pairs;
}

/* Returns whether the rule forbade anything. */
static bool check_linking(const Problem *problem, Network *network, Arena *arena) {
    Route *route = &network->routes[--network->count];
    Linking linking = linking_new(problem, network, arena);
    network->count++;
    Extensions before = list_extensions(problem, route, arena),
               after = list_extensions(problem, route, arena);
    int left = unconnected(problem, network);
    assert_int_equal(linking_restrict(&linking, route, &after, arena), left > 0);

    Route kept = {.stops = (Stop[MAX_STOPS]){0}};
    route_copy(&kept, route);
    uint8_t helps[2 * STOPS] = {0};
    for (int i = 0; i < before.count; i++) {
        route_extend(route, &before, i);
        helps[i] = before.allowed[i] && unconnected(problem, network) < left;
        route_copy(route, &kept);
    }
    if (!before.count)
        return false;
    assert_memory_equal(after.allowed, memchr(helps, 1, sizeof helps) ? helps : before.allowed,
                        (size_t)before.count);
    return memcmp(after.allowed, before.allowed, (size_t)before.count) != 0;
}

static void linking_allows_exactly_the_paths_that_connect_demand(void **state) {
    Rng rng = {.seed = 3};
    Arena arena = {0};
    int restricted = 0;
    for (int round = 0; round < 300; round++) {
        Network network;
        Problem problem = random_problem(&rng, &network);
        if (round % 3 == 0)
            problem.fixed = random_network(problem.city, (Limits){1, 2, 6}, &rng);
        restricted += check_linking(&problem, &network, &arena);
        network_free(&network);
        test_problem_free(&problem);
    }
    assert_true(restricted > 50);
    arena_free(&arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(extensions_are_exactly_the_legal_shortest_paths),
        cmocka_unit_test(linking_allows_exactly_the_paths_that_connect_demand),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
