#include "infer/profile.h"

#include <math.h>
#include <string.h>

void sum_subtrees(const City *city, int root, float *values, Stop *order) {
    const Stop *before = city->before + city_at(city, root, 0);
    int count = 1;
    order[0] = (Stop)root;
    for (int next = 0; next < count; next++)
        for (int i = city->first_neighbour[order[next]]; i < city->first_neighbour[order[next] + 1];
             i++)
            if (before[city->neighbours[i]] == order[next])
                order[count++] = city->neighbours[i];
    while (--count > 0)
        values[before[order[count]]] += values[order[count]];
}

/* A drive passes i and then j if it begins behind i as seen from j, and ends beyond j. */
void find_through_demand(const City *city, double unit, float *through, const Watch *watch,
                         Arena *arena) {
    size_t stops = (size_t)city->stops;
    ArenaMark mark = arena_mark(arena);
    float *beyond = TAKE(arena, float, stops *stops), *column = TAKE(arena, float, stops);
    Stop *order = TAKE(arena, Stop, stops);
    for (int from = 0; from < city->stops && !watch_says_stop(watch); from++) {
        for (int to = 0; to < city->stops; to++)
            beyond[from * stops + to] = (float)(trips_each_way(city, from, to) / unit);
        sum_subtrees(city, from, beyond + from * stops, order);
    }
    for (int j = 0; j < city->stops && !watch_says_stop(watch); j++) {
        for (size_t from = 0; from < stops; from++)
            column[from] = beyond[from * stops + j];
        sum_subtrees(city, j, column, order);
        column[j] = 0;
        memcpy(through + pair_count(j), column, (j + 1U) * sizeof *column);
    }
    arena_rewind(arena, mark);
}

/* Near is about as far as the shortest legal route reaches from its middle. */
static void describe_stops(const Problem *problem, Profile *profile) {
    const City *city = problem->city;
    double near = profile->link_minutes * sqrt(problem->limits.min_stops) / 2, mean = 0;
    for (int stop = 0; stop < city->stops; stop++) {
        double trips = 0, crowd = 0;
        for (int other = 0; other < city->stops; other++) {
            Ticks drive = city->drive[city_at(city, stop, other)];
            double reach = to_minutes(drive) / near, fading = 1 + reach * reach;
            trips += trips_each_way(city, stop, other);
            crowd += drive == NO_WAY ? 0 : 1 / (fading * fading);
        }
        profile->stop_demand[stop] = (float)(trips / city->stops / profile->typical_trips);
        profile->crowding[stop] = (float)log(crowd);
        mean += log(crowd) / city->stops;
    }
    for (int stop = 0; stop < city->stops; stop++)
        profile->crowding[stop] -= (float)mean;
}

Profile profile_new(const Problem *problem, Arena *arena) {
    const City *city = problem->city;
    double squares = 0, minutes = 0, links = 0;
    for (int i = 0; i < city->stops; i++)
        for (int j = 0; j < i; j++) {
            double share = trips_each_way(city, i, j) / city->total_demand;
            Ticks link = city->link[city_at(city, i, j)];
            squares += share * share;
            minutes += link == NO_WAY ? 0 : to_minutes(link);
            links += link != NO_WAY;
        }
    double typical = sqrt(squares / pair_count(city->stops - 1));
    Profile profile = {typical * city->total_demand, 2 * typical, minutes / links,
                       TAKE(arena, float, city->stops), TAKE(arena, float, city->stops)};
    describe_stops(problem, &profile);
    return profile;
}
