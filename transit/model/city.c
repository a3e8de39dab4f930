#include "transit/model/city.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/memory.h"
#include "transit/model/derive.h"

static size_t matrix_size(const City *city) {
    return (size_t)city->stops * (size_t)city->stops;
}

City *city_new(int stops) {
    City *city = NEW(City, 1);
    city->stops = stops;
    city->positions = NEW(Point, stops);
    city->terminal = NEW(bool, stops);
    city->link = NEW(Ticks, matrix_size(city));
    city->demand = NEW(double, matrix_size(city));
    for (int stop = 0; stop < stops; stop++)
        city->terminal[stop] = true;
    for (size_t at = 0; at < matrix_size(city); at++)
        city->link[at] = NO_WAY;
    return city;
}

static void free_derived(City *city) {
    free(city->first_neighbour);
    free(city->neighbours);
    free(city->drive);
    free(city->before);
    free(city->path_stops);
    free(city->metres);
}

void city_free(City *city) {
    if (!city)
        return;
    for (int stop = 0; city->ids && stop < city->stops; stop++)
        free(city->ids[stop]);
    for (int stop = 0; city->names && stop < city->stops; stop++)
        free(city->names[stop]);
    free(city->ids);
    free(city->names);
    free(city->positions);
    free(city->terminal);
    free(city->link);
    free(city->demand);
    free(city->link_sources);
    free(city->walks);
    free_derived(city);
    free(city);
}

void city_add_link(City *city, int a, int b, Ticks ticks) {
    if (a != b)
        city->link[city_at(city, a, b)] = city->link[city_at(city, b, a)] = ticks;
}

void city_set_link_source(City *city, int a, int b, LinkSource source) {
    if (!city->link_sources)
        city->link_sources = NEW(uint8_t, matrix_size(city));
    city->link_sources[city_at(city, a, b)] = city->link_sources[city_at(city, b, a)] =
        (uint8_t)source;
}

/* A city may be changed and finished again. */
static void allocate_derived(City *city) {
    size_t arcs = 0;
    for (size_t at = 0; at < matrix_size(city); at++)
        arcs += city->link[at] != NO_WAY;
    free_derived(city);
    city->first_neighbour = NEW(int, city->stops + 1);
    city->neighbours = NEW(Stop, arcs);
    city->drive = NEW(Ticks, matrix_size(city));
    city->before = NEW(Stop, matrix_size(city));
    city->path_stops = NEW(int16_t, matrix_size(city));
    city->metres = NEW(Point, city->stops);
}

static void list_neighbours(City *city) {
    int arcs = 0;
    city->longest_link = city->link_gcd = 0;
    for (int from = 0; from < city->stops; from++) {
        for (int to = 0; to < city->stops; to++) {
            Ticks ticks = city->link[city_at(city, from, to)];
            if (ticks == NO_WAY)
                continue;
            city->neighbours[arcs++] = (Stop)to;
            city->link_gcd = ticks_gcd(ticks, city->link_gcd);
            if (ticks > city->longest_link)
                city->longest_link = ticks;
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
    for (size_t at = 0; at < matrix_size(city); at++) {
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
    allocate_derived(city);
    list_neighbours(city);
    city_find_paths(city);
    if (!sum_up_drives(city, error))
        return false;
    city_lay_out(city);
    return true;
}

int city_path(const City *city, int from, int to, Stop *path) {
    int length = city->path_stops[city_at(city, from, to)];
    for (int i = length - 1, stop = to; i >= 0; i--) {
        path[i] = (Stop)stop;
        stop = city->before[city_at(city, from, stop)];
    }
    return length;
}

const char *city_stop_id(const City *city, int stop, char buffer[static 16]) {
    if (city->ids)
        return city->ids[stop];
    snprintf(buffer, 16, "%d", stop + 1);
    return buffer;
}

const char *city_stop_name(const City *city, int stop, char buffer[static 16]) {
    return city->names && city->names[stop] ? city->names[stop] : city_stop_id(city, stop, buffer);
}
