/* Works out everything that follows from a city's links and demand. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "transit/model/layout.h"
#include "transit/model/paths.h"

/* A city may be changed and finished again, so there may be an old block to replace. */
#define RENEW(field, count)                                                                        \
    (free(field), (field) = NULL, (field) = allocate_aligned((size_t)(count) * sizeof *(field)))

static void list_neighbours(City *city) {
    int arcs = 0, room = 4 * city->stops;
    RENEW(city->first_neighbour, city->stops + 1);
    RENEW(city->neighbours, room);
    city->first_neighbour[0] = 0;
    city->longest_link = city->link_gcd = 0;
    for (int from = 0; from < city->stops; from++) {
        if (arcs + city->stops > room) {
            room *= 2;
            city->neighbours = reallocate(city->neighbours, (size_t)room, sizeof(Stop));
        }
        const Ticks *links = &city->link[city_at(city, from, 0)];
        for (int to = 0, stops = city->stops; to < stops; to++) {
            if (links[to] == NO_WAY)
                continue;
            city->neighbours[arcs++] = (Stop)to;
            city->link_gcd = ticks_gcd(links[to], city->link_gcd);
            if (links[to] > city->longest_link)
                city->longest_link = links[to];
        }
        city->first_neighbour[from + 1] = arcs;
    }
}

static bool fail_unconnected(const City *city, size_t at, Error *error) {
    char from[16], to[16];
    return fail_input(error,
                      "there is demand from stop %s to stop %s, but no streets connect the two",
                      city_stop_id(city, (int)(at / (size_t)city->stops), from),
                      city_stop_id(city, (int)(at % (size_t)city->stops), to));
}

static bool sum_up_drives(City *city, Error *error) {
    double trips = 0, trip_ticks = 0;
    Ticks longest = 0;
    int pairs = 0;
    size_t size = city_at(city, city->stops, 0);
    for (size_t at = 0; at < size; at++) {
        longest = city->drive[at] > longest ? city->drive[at] : longest;
        if (city->demand[at] <= 0)
            continue;
        if (city->drive[at] == NO_WAY)
            return fail_unconnected(city, at, error);
        pairs++;
        trips += city->demand[at];
        trip_ticks += city->demand[at] * (double)city->drive[at];
    }
    if (pairs == 0)
        return fail_input(error, "the city has no demand: no trips between two different stops");
    if (longest == 0)
        return fail_input(error, "every drive in the city takes no time: check the travel times");
    if (!isfinite(trips) || !isfinite(trip_ticks))
        return fail_input(error, "the city's demand is too large to add up: scale it down");
    city->longest_drive = longest;
    city->demand_pairs = pairs;
    city->total_demand = trips;
    city->mean_drive_minutes = trip_ticks / trips / TICKS_PER_MINUTE;
    return true;
}

bool city_finish(City *city, Error *error) {
    size_t size = city_at(city, city->stops, 0);
    RENEW(city->drive, size);
    RENEW(city->before, size);
    RENEW(city->path_stops, size);
    RENEW(city->metres, city->stops);
    memset(city->metres, 0, (size_t)city->stops * sizeof(Point));
    list_neighbours(city);
    city_find_paths(city);
    if (!sum_up_drives(city, error))
        return false;
    city_lay_out(city);
    return true;
}
