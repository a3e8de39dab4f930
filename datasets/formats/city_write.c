#include <stdlib.h>

#include "base/file.h"
#include "base/memory.h"
#include "datasets/formats/cell.h"
#include "datasets/formats/city_layouts.h"
#include "datasets/formats/number.h"

static void print_id(FILE *stream, const City *city, int stop) {
    cell_print(stream, city_stop_id(city, stop, (char[16]){0}));
}

static void print_nodes(FILE *stream, const City *city, const CityInfo *info) {
    char lat[32], lon[32];
    fprintf(stream, "id,lat,lon,terminal%s\n", city->names ? ",name" : "");
    for (int stop = 0; stop < city->stops; stop++) {
        print_id(stream, city, stop);
        if (city->position_kind == POSITIONS_NONE)
            fputs(",,", stream);
        else
            fprintf(stream, ",%s,%s", number_format(city->positions[stop].y, lat),
                    number_format(city->positions[stop].x, lon));
        fprintf(stream, ",%d%s", city->terminal[stop], city->names ? "," : "");
        if (city->names && city->names[stop])
            cell_print(stream, city->names[stop]);
        fputc('\n', stream);
    }
}

static void print_pair(FILE *stream, const City *city, int from, int to, double amount) {
    char buffer[32];
    print_id(stream, city, from);
    fputc(',', stream);
    print_id(stream, city, to);
    fprintf(stream, ",%s", number_format(amount, buffer));
}

static void print_links(FILE *stream, const City *city, const CityInfo *info) {
    fprintf(stream, "from,to,travel_time%s\n", city->link_sources ? ",source" : "");
    for (int from = 0; from < city->stops; from++)
        for (int to = 0; to < city->stops; to++) {
            if (city->link[city_at(city, from, to)] == NO_WAY)
                continue;
            print_pair(stream, city, from, to, to_minutes(city->link[city_at(city, from, to)]));
            fprintf(stream, "%s%s\n", city->link_sources ? "," : "",
                    LINK_SOURCE_NAMES[city_link_source(city, from, to)]);
        }
}

static void print_demand(FILE *stream, const City *city, const CityInfo *info) {
    fputs("from,to,demand\n", stream);
    for (int from = 0; from < city->stops; from++)
        for (int to = 0; to < city->stops; to++)
            if (city->demand[city_at(city, from, to)] > 0) {
                print_pair(stream, city, from, to, city->demand[city_at(city, from, to)]);
                fputc('\n', stream);
            }
}

static void print_walks(FILE *stream, const City *city, const CityInfo *info) {
    fputs("from,to,minutes\n", stream);
    for (int i = 0; i < city->walk_count; i++) {
        print_pair(stream, city, city->walks[i].a, city->walks[i].b, city->walks[i].minutes);
        fputc('\n', stream);
    }
}

/* The last is left out for a city without walks. */
static const struct {
    const char *name;
    void (*print)(FILE *stream, const City *city, const CityInfo *info);
} PARTS[] = {{"nodes.csv", print_nodes},
             {"links.csv", print_links},
             {"demand.csv", print_demand},
             {"city.json", city_json_print},
             {WALKS_FILE, print_walks}};

bool city_write(const City *city, const CityInfo *info, const char *folder, Error *error) {
    bool ok = true;
    for (int i = 0; ok && i < COUNT_OF(PARTS) - !city->walk_count; i++) {
        SafeFile file = {0};
        char *path = format_text("%s/%s", folder, PARTS[i].name);
        ok = file_begin(&file, path, error);
        free(path);
        if (ok)
            PARTS[i].print(file.stream, city, info);
        ok = ok && file_commit(&file, error);
    }
    return ok;
}
