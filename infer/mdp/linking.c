#include "infer/mdp/linking.h"

#include "transit/model/groups.h"

static bool *wanted_by(const Linking *linking, int group) {
    return linking->wanted + (size_t)group * linking->groups;
}

static void number_groups(Linking *linking, const Problem *problem, const Network *network,
                          Arena *arena) {
    int stops = problem->city->stops;
    int *parents = TAKE(arena, int, stops);
    groups_reset(parents, stops);
    groups_join_routes(parents, &problem->fixed);
    groups_join_routes(parents, network);
    linking->group = TAKE(arena, int32_t, stops);
    for (int stop = 0; stop < stops; stop++)
        if (groups_find(parents, stop) == stop)
            linking->group[stop] = linking->groups++;
    for (int stop = 0; stop < stops; stop++)
        linking->group[stop] = linking->group[groups_find(parents, stop)];
}

Linking linking_new(const Problem *problem, const Network *network, Arena *arena) {
    const City *city = problem->city;
    Linking linking = {0};
    number_groups(&linking, problem, network, arena);
    linking.wanted = TAKE_ZEROS(arena, bool, linking.groups *linking.groups);
    for (int from = 0; from < city->stops && linking.groups > 1; from++) {
        int a = linking.group[from];
        for (int to = 0; to < city->stops; to++) {
            int b = linking.group[to];
            if (a == b || wanted_by(&linking, a)[b] || city->demand[city_at(city, from, to)] <= 0)
                continue;
            wanted_by(&linking, a)[b] = wanted_by(&linking, b)[a] = true;
            linking.wanted_pairs++;
        }
    }
    return linking;
}

/* Marks the groups that the route joins, and those that want one of them. Returns how many wanted
 * pairs it has met. */
static int follow_route(const Linking *linking, const Route *route, bool *joined, bool *waiting) {
    int met = 0;
    for (int i = 0; i < route->length; i++) {
        int group = linking->group[route->stops[i]];
        if (joined[group])
            continue;
        joined[group] = true;
        const bool *wanted = wanted_by(linking, group);
        for (int other = 0; other < linking->groups; other++) {
            met += wanted[other] && joined[other];
            waiting[other] |= wanted[other];
        }
    }
    return met;
}

bool linking_restrict(const Linking *linking, const Route *route, Extensions *extensions,
                      Arena *arena) {
    bool *joined = TAKE_ZEROS(arena, bool, linking->groups);
    bool *waiting = TAKE_ZEROS(arena, bool, linking->groups);
    if (follow_route(linking, route, joined, waiting) == linking->wanted_pairs)
        return false;

    const Extension *list = extensions->list;
    bool *helps = TAKE_ZEROS(arena, bool, extensions->count), any = false;
    for (int i = 0; i < extensions->count; i++) {
        int group = linking->group[list[i].stop];
        helps[i] = list[i].parent >= 0 && helps[list[i].parent];
        if (!joined[group]) {
            helps[i] |= waiting[group];
            for (int at = list[i].parent; at >= 0 && !helps[i]; at = list[at].parent)
                helps[i] = wanted_by(linking, group)[linking->group[list[at].stop]];
        }
        any |= helps[i] && extensions->allowed[i];
    }
    for (int i = 0; any && i < extensions->count; i++)
        extensions->allowed[i] &= helps[i];
    return true;
}
