/* Limits as today's network has them, but never so tight that no feasible network is known. */
#include "datasets/import/import.h"
#include "datasets/limits.h"

/* Covers a depth-first tree of the streets with paths, which are then a feasible network. */
typedef struct {
    const City *city;
    int most_links; /* on a path */
    bool *seen;
    int paths;
} Cover;

static bool has_demand(const City *city, int stop) {
    for (int other = 0; other < city->stops; other++)
        if (city->demand[city_at(city, stop, other)] > 0 ||
            city->demand[city_at(city, other, stop)] > 0)
            return true;
    return false;
}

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
    int open = has_demand(cover->city, stop) ? 0 : -1;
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
    if (given.routes || limits->routes >= enough)
        return;
    if (import->existing.count)
        remark(&import->summary,
               "Today's %d lines may be too few to reach all the demand, so the limit is %d.",
               limits->routes, enough);
    limits->routes = enough;
}
