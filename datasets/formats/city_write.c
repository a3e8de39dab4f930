#include <errno.h>
#include <stdlib.h>
#include <string.h>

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

/* They would be read as the new city's. The user may have made them, so they are not deleted. */
static bool set_old_walks_aside(const char *folder, Error *error) {
    char *path = format_text("%s/" WALKS_FILE, folder), *old = format_text("%s.old", path);
    bool ok = !file_exists(path) || rename(path, old) == 0 ||
              fail_system(error, "%s: cannot rename: %s", path, strerror(errno));
    free(path);
    free(old);
    return ok;
}

/* No file replaces an old one until all are written, so a full disk cannot mix two cities. */
bool city_write(const City *city, const CityInfo *info, const char *folder, Error *error) {
    SafeFile files[COUNT_OF(PARTS)] = {0};
    int count = COUNT_OF(PARTS) - !city->walk_count;
    bool ok = true;
    for (int i = 0; ok && i < count; i++) {
        char *path = format_text("%s/%s", folder, PARTS[i].name);
        ok = file_begin(&files[i], path, error);
        free(path);
        if (!ok)
            break;
        PARTS[i].print(files[i].stream, city, info);
        if (fflush(files[i].stream) != 0 || ferror(files[i].stream))
            ok = file_commit(&files[i], error); /* which fails, and says why */
    }
    for (int i = 0; i < count; i++) {
        if (ok)
            ok = file_commit(&files[i], error);
        else if (files[i].stream)
            file_abandon(&files[i]);
    }
    return ok && (city->walk_count || set_old_walks_aside(folder, error));
}
