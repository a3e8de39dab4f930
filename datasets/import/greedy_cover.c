#include "datasets/import/greedy_cover.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/rng.h"
#include "transit/model/groups.h"

typedef struct {
    const City *city;
    int *groups;    /* of stops that routes join */
    bool *needed;   /* the stop has demand, or is on a fixed route with one that has */
    bool *on_route; /* on the one that is being built */
    int *before, *queue, *reached; /* of a breadth-first search; `reached` holds its number */
    int searches;
    uint64_t random;
} Cover;

bool stop_has_demand(const City *city, int stop) {
    for (int other = 0; other < city->stops; other++)
        if (city->demand[city_at(city, stop, other)] > 0 ||
            city->demand[city_at(city, other, stop)] > 0)
            return true;
    return false;
}

static bool is_to_join(Cover *cover, int from, int stop) {
    return cover->needed[stop] &&
           groups_find(cover->groups, stop) != groups_find(cover->groups, from);
}

/* Low for a stop with few neighbours left to join, which is best taken first. Chance breaks ties.
 */
static int rank_of(Cover *cover, int stop) {
    const City *city = cover->city;
    int ways = 0;
    for (int i = city->first_neighbour[stop]; i < city->first_neighbour[stop + 1]; i++)
        ways +=
            !cover->on_route[city->neighbours[i]] && is_to_join(cover, stop, city->neighbours[i]);
    cover->random = scramble(cover->random + 1);
    return 16 * ways + (int)(cover->random % 24);
}

/* The best of the nearest stops to join, within so many links and off the route; or -1. */
static int nearest_to_join(Cover *cover, int from, int most_links) {
    const City *city = cover->city;
    int count = 0, best = -1, least = INT_MAX;
    cover->queue[count++] = from;
    cover->reached[from] = ++cover->searches;
    for (int at = 0, links = 0; at < count && links < most_links && best < 0; links++)
        for (int end = count; at < end; at++)
            for (int stop = cover->queue[at], i = city->first_neighbour[stop];
                 i < city->first_neighbour[stop + 1]; i++) {
                int next = city->neighbours[i];
                if (cover->on_route[next] || cover->reached[next] == cover->searches)
                    continue;
                cover->reached[next] = cover->searches;
                cover->before[next] = stop;
                cover->queue[count++] = next;
                int rank = is_to_join(cover, from, next) ? rank_of(cover, next) : INT_MAX;
                best = rank < least ? next : best;
                least = min_int(least, rank);
            }
    return best;
}

/* Extends the route from that end while it can. Returns how many stops it added. */
static int extend(Cover *cover, int end, int most) {
    int added = 0;
    for (int next; (next = nearest_to_join(cover, end, most - added)) >= 0; end = next)
        for (int stop = next; stop != end; stop = cover->before[stop]) {
            cover->on_route[stop] = true;
            groups_join(cover->groups, stop, end);
            added++;
        }
    return added;
}

/* A stop outside the largest group, or -1 if that holds all that are needed. */
static int choose_start(Cover *cover) {
    int *sizes = cover->queue, stops = cover->city->stops, largest = 0, best = -1, least = INT_MAX;
    memset(sizes, 0, (size_t)stops * sizeof *sizes);
    for (int stop = 0; stop < stops; stop++) {
        int group = groups_find(cover->groups, stop);
        sizes[group] += cover->needed[stop];
        largest = sizes[group] > sizes[largest] ? group : largest;
    }
    for (int stop = 0; stop < stops; stop++) {
        int rank = is_to_join(cover, largest, stop) ? rank_of(cover, stop) : INT_MAX;
        best = rank < least ? stop : best;
        least = min_int(least, rank);
    }
    return best;
}

/* Gives up at `most`, and returns that. */
static int cover_once(Cover *cover, const Network *fixed, int max_stops, int most) {
    groups_reset(cover->groups, cover->city->stops);
    groups_join_routes(cover->groups, fixed);
    int routes = 0;
    for (int start; routes < most; routes++) {
        memset(cover->on_route, 0, (size_t)cover->city->stops);
        if ((start = choose_start(cover)) < 0)
            break;
        cover->on_route[start] = true;
        int added = extend(cover, start, max_stops - 1);
        if (added == 0)
            return most;
        extend(cover, start, max_stops - 1 - added);
    }
    return routes;
}

int greedy_cover(const City *city, const Network *fixed, int max_stops, int wanted) {
    int stops = city->stops, fewest = stops, tries = max_int(4, min_int(200, 40000 / stops));
    Cover cover = {.city = city,
                   .groups = NEW(int, stops),
                   .needed = NEW(bool, stops),
                   .on_route = NEW(bool, stops),
                   .before = NEW(int, stops),
                   .queue = NEW(int, stops),
                   .reached = NEW(int, stops)};
    groups_reset(cover.groups, stops);
    groups_join_routes(cover.groups, fixed);
    for (int stop = 0; stop < stops; stop++)
        cover.needed[groups_find(cover.groups, stop)] |= stop_has_demand(city, stop);
    for (int stop = 0; stop < stops; stop++)
        cover.needed[stop] = cover.needed[groups_find(cover.groups, stop)];
    for (; tries > 0 && fewest > wanted; tries--)
        fewest = cover_once(&cover, fixed, max_stops, fewest);
    free(cover.groups);
    free(cover.needed);
    free(cover.on_route);
    free(cover.before);
    free(cover.queue);
    free(cover.reached);
    return fewest;
}
