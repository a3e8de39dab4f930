#include "datasets/import/choose_limits.h"

#include "datasets/formats/limits.h"
#include "datasets/import/greedy_cover.h"
#include "transit/model/groups.h"

/* Covers a depth-first tree of the streets with paths, which are then a feasible network. */
typedef struct {
    const City *city;
    int most_links; /* on a path */
    bool *seen;
    int paths;
} Cover;

/* Going first where the fewest ways lead on leaves few branches. -1 if no neighbour is new. */
static int next_neighbour(const Cover *cover, int stop) {
    const int *first = cover->city->first_neighbour;
    const Stop *neighbours = cover->city->neighbours;
    int best = -1, fewest = MAX_CITY_STOPS;
    for (int i = first[stop]; i < first[stop + 1]; i++) {
        int next = neighbours[i], ways = 0;
        for (int j = first[next]; j < first[next + 1]; j++)
            ways += !cover->seen[neighbours[j]];
        if (!cover->seen[next] && ways < fewest) {
            fewest = ways;
            best = next;
        }
    }
    return best;
}

/* Returns the links of a path that ends here and may go on, or -1 if nothing here needs one. */
static int cover_below(Cover *cover, int stop) {
    int open = stop_has_demand(cover->city, stop) ? 0 : -1;
    cover->seen[stop] = true;
    for (int child; (child = next_neighbour(cover, stop)) >= 0;) {
        int links = cover_below(cover, child) + 1;
        if (links == 0)
            continue;
        if (open <= 0 && links < cover->most_links) {
            open = links;
        } else {
            cover->paths++;
            open = open + links <= cover->most_links ? 0 : min_int(max_int(open, 0), links);
        }
    }
    return open;
}

static int routes_that_suffice(const City *city, int max_stops) {
    Cover cover = {city, max_stops - 1, NEW(bool, city->stops), 0};
    int open = cover_below(&cover, 0);
    free(cover.seen);
    return cover.paths + (open > 0);
}

static bool could_be_planned(const Route *route, const City *city, Limits limits) {
    for (int i = 1; i < route->length; i++)
        if (city->link[city_at(city, route->stops[i - 1], route->stops[i])] == NO_WAY ||
            route_visits(&(Route){.length = i, .stops = route->stops}, route->stops[i]))
            return false;
    return route->length >= limits.min_stops && route->length <= limits.max_stops;
}

/* Do enough of today's routes, run both ways, make a feasible network by themselves? */
static bool todays_routes_suffice(const Import *import, Limits limits) {
    const City *city = import->city;
    int *groups = NEW(int, city->stops), needed = 0;
    groups_reset(groups, city->stops);
    groups_join_routes(groups, &import->fixed);
    for (int r = 0; r < import->existing.count; r++) {
        const Route *route = &import->existing.routes[r];
        bool usable = could_be_planned(route, city, limits), joins = false;
        for (int i = 1; usable && i < route->length; i++)
            joins |= groups_join(groups, route->stops[0], route->stops[i]);
        needed += joins;
    }
    bool enough = needed <= limits.routes;
    for (int from = 0; enough && from < city->stops; from++)
        for (int to = 0; to < city->stops; to++)
            enough &= city->demand[city_at(city, from, to)] == 0 ||
                      groups_find(groups, from) == groups_find(groups, to);
    free(groups);
    return enough;
}

/* Two one-way routes make one line. */
static Limits limits_of(const Network *network, const City *city) {
    int directions = 0, longest = 0;
    for (int r = 0; r < network->count; r++) {
        directions += network->routes[r].one_way ? 1 : 2;
        longest = max_int(longest, network->routes[r].length);
    }
    return (Limits){(directions + 1) / 2, 2, min_int(longest, city->stops)};
}

void choose_limits(Import *import) {
    Limits given = import->info.limits, *limits = &import->info.limits;
    *limits = limits_with_defaults(limits_or(given, limits_of(&import->existing, import->city)),
                                   import->city);
    int enough = routes_that_suffice(import->city, limits->max_stops);
    if (given.routes || limits->routes >= enough || todays_routes_suffice(import, *limits))
        return;
    enough = min_int(enough,
                     greedy_cover(import->city, &import->fixed, limits->max_stops, limits->routes));
    if (limits->routes >= enough)
        return;
    if (import->existing.count)
        remark(&import->summary,
               "Today's %d lines may be too few to reach all the demand, so the limit is %d.",
               limits->routes, enough);
    limits->routes = enough;
}
