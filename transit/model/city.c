#include "transit/model/city.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/cores.h"
#include "base/memory.h"

static size_t matrix_size(const City *city) {
    return (size_t)city->stops * (size_t)city->stops;
}

static void free_unfinished(void *city) {
    city_free(city);
}

City *city_new(int stops) {
    City *city = NEW(City, 1);
    Cleanup cleanup = {.run = free_unfinished, .context = city};
    cleanup_add(&cleanup);
    city->stops = stops;
    city->positions = NEW(Point, stops);
    city->terminal = NEW(bool, stops);
    city->link = allocate_aligned(matrix_size(city) * sizeof(Ticks));
    city->demand = NEW(double, matrix_size(city));
    cleanup_cancel(&cleanup);
    for (int stop = 0; stop < stops; stop++)
        city->terminal[stop] = true;
        /* In a large city most of this is the system finding the memory, which threads can share.
         */
#pragma omp parallel for num_threads(thread_count()) if (stops >= 1000)
    for (int from = 0; from < stops; from++)
        for (int to = 0; to < stops; to++)
            city->link[city_at(city, from, to)] = NO_WAY;
    return city;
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
    free(city->first_neighbour);
    free(city->neighbours);
    free(city->drive);
    free(city->before);
    free(city->path_stops);
    free(city->metres);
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
