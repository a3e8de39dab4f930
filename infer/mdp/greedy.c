#include "infer/mdp/greedy.h"

#include "transit/model/groups.h"

/* The stops that the routes so far connect. Both counts are kept at a group's own stop. */
typedef struct {
    int *of_stop, *stops, *stops_with_demand;
} Groups;

static Groups find_groups(const Problem *problem, const bool *has_demand, const Network *network,
                          Arena *arena) {
    int stops = problem->city->stops;
    Groups groups = {TAKE(arena, int, stops), TAKE_ZEROS(arena, int, stops),
                     TAKE_ZEROS(arena, int, stops)};
    groups_reset(groups.of_stop, stops);
    groups_join_routes(groups.of_stop, &problem->fixed);
    groups_join_routes(groups.of_stop, network);
    for (int stop = 0; stop < stops; stop++) {
        int own = groups.of_stop[stop] = groups_find(groups.of_stop, stop);
        groups.stops[own]++;
        groups.stops_with_demand[own] += has_demand[stop];
    }
    return groups;
}

/* Of the smallest groups that have demand, a stop with the fewest links: a dead end is only served
 * by a route that ends there. */
static int hardest_stop(const City *city, const bool *has_demand, Groups groups, Rng *rng) {
    int offset = rng_below(rng, city->stops), best = offset;
    long least = -1;
    for (int k = 0; k < city->stops; k++) {
        int stop = (offset + k) % city->stops, size = groups.stops[groups.of_stop[stop]];
        long ease = (long)size * city->stops + (size == 1 ? city_links_at(city, stop) : 0);
        if (has_demand[stop] && (least < 0 || ease < least)) {
            least = ease;
            best = stop;
        }
    }
    return best;
}

/* The other end of the shortest route that may start at `from`, or -1. */
static int nearest_end(const Problem *problem, int from, Arena *arena) {
    const int16_t *stops = problem->city->path_stops + city_at(problem->city, from, 0);
    int best = -1;
    for (int to = 0; to < problem->city->stops; to++)
        if ((best < 0 || stops[to] < stops[best]) && route_can_start(problem, from, to, arena))
            best = to;
    return best;
}

bool greedy_start(const Problem *problem, const bool *has_demand, Episode *episode, Arena *arena) {
    const City *city = problem->city;
    ArenaMark mark = arena_mark(arena);
    Groups groups = find_groups(problem, has_demand, episode->network, arena);
    int first = hardest_stop(city, has_demand, groups, &episode->rng);
    arena_rewind(arena, mark);
    for (int k = 0; k < city->stops; k++) {
        int from = (first + k) % city->stops, to = nearest_end(problem, from, arena);
        if (to >= 0) {
            route_start(network_add(episode->network), city, from, to);
            return true;
        }
    }
    return false;
}

/* Whether an extension's last stop is the first on it in a group with demand, other than `own`. */
static bool joins_a_group(Groups groups, int own, const Extension *list, int index) {
    int group = groups.of_stop[list[index].stop];
    if (group == own || !groups.stops_with_demand[group])
        return false;
    for (int at = list[index].parent; at >= 0 && groups.stops[group] > 1; at = list[at].parent)
        if (groups.of_stop[list[at].stop] == group)
            return false;
    return true;
}

/* The first of the allowed extensions that join the most groups, or -1 if none joins any. */
static int best_extension(Groups groups, const Route *route, Extensions extensions, Arena *arena) {
    int *joins = TAKE(arena, int, extensions.count), best = -1, most = 0;
    for (int i = 0; i < extensions.count; i++) {
        int parent = extensions.list[i].parent;
        joins[i] = (parent < 0 ? 0 : joins[parent]) +
                   joins_a_group(groups, groups.of_stop[route->stops[0]], extensions.list, i);
        if (extensions.allowed[i] && joins[i] > most) {
            most = joins[i];
            best = i;
        }
    }
    return best;
}

static int any_extension(Extensions extensions, Rng *rng) {
    int chosen = rng_below(rng, extensions.count);
    while (!extensions.allowed[chosen])
        chosen = (chosen + 1) % extensions.count;
    return chosen;
}

void greedy_grow(const Problem *problem, const bool *has_demand, Episode *episode, Arena *arena) {
    Route *route = episode_route(episode);
    ArenaMark mark = arena_mark(arena);
    for (int chosen = 0; chosen >= 0; arena_rewind(arena, mark)) {
        Extensions extensions = list_extensions(problem, route, arena);
        Groups groups = find_groups(problem, has_demand, episode->network, arena);
        chosen = best_extension(groups, route, extensions, arena);
        if (chosen < 0 && extensions.count && !route_may_halt(problem, route))
            chosen = any_extension(extensions, &episode->rng);
        if (chosen >= 0)
            route_extend(route, &extensions, chosen);
    }
}
