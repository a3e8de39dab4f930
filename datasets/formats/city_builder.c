#include "datasets/formats/city_builder.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "transit/model/groups.h"

/* The buffer lasts as long as the enclosing block. */
#define ID(city, stop) city_stop_id(city, stop, (char[16]){0})

void builder_begin(CityBuilder *builder, int stops) {
    builder->city = city_new(stops);
    builder->lines = NEW(int32_t, (size_t)stops * (size_t)stops);
    builder->districts = NEW(int, stops);
    groups_reset(builder->districts, stops);
}

void builder_free(CityBuilder *builder) {
    city_free(builder->city);
    free(builder->lines);
    free(builder->districts);
    *builder = (CityBuilder){0};
}

static void count_oddity(Oddities *oddities, const Table *table) {
    if (oddities->count++ == 0)
        oddities->first_line = table->line;
}

static void note_oddities(Notes *notes, const char *path, Oddities *oddities, const char *what) {
    if (oddities->count == 1)
        note_at(notes, path, oddities->first_line, "%s", what);
    else if (oddities->count > 1)
        note_at(notes, path, oddities->first_line, "%s (and %ld more like it)", what,
                oddities->count - 1);
    *oddities = (Oddities){0};
}

static bool read_amount(Table *table, int column, const char *what, double most, double *amount,
                        Error *error) {
    if (!table_number(table, column, what, amount, error))
        return false;
    if (*amount < 0)
        return table_fail(table, error, "the %s %s is negative", what, table_text(table, column));
    return *amount <= most || table_fail(table, error, "the %s %s is above the limit of %g", what,
                                         table_text(table, column), most);
}

/* Until the links are settled, city->link holds each direction as it was given. */
bool builder_add_link(CityBuilder *builder, Table *table, int column, int from, int to,
                      Error *error) {
    City *city = builder->city;
    double minutes;
    if (!read_amount(table, column, "travel time", MAX_LINK_MINUTES, &minutes, error))
        return false;
    if (from == to) {
        if (minutes > 0)
            count_oddity(&builder->loops, table);
        return true;
    }
    size_t at = city_at(city, from, to);
    Ticks ticks = to_ticks(minutes), back = city->link[city_at(city, to, from)];
    if (builder->lines[at])
        return city->link[at] == ticks ||
               table_fail(table, error,
                          "line %d gave the link from '%s' to '%s' another time; keep one of them",
                          builder->lines[at], ID(city, from), ID(city, to));
    if (back != NO_WAY && back != ticks)
        count_oddity(&builder->uneven, table);
    city->link[at] = ticks;
    builder->lines[at] = (int32_t)table->line;
    groups_join(builder->districts, from, to);
    return true;
}

bool builder_settle_links(CityBuilder *builder, const char *links_path, Error *error) {
    City *city = builder->city;
    Ticks longest = NO_WAY;
    for (int a = 0; a < city->stops; a++)
        for (int b = 0; b < city->stops; b++) {
            size_t there = city_at(city, a, b), back = city_at(city, b, a);
            if (city->link[there] == NO_WAY)
                continue;
            Ticks slower = city->link[city->link[there] > city->link[back] ? there : back];
            city->link[there] = city->link[back] = slower;
            builder->lines[there] = builder->lines[back] = 0;
            longest = slower > longest ? slower : longest;
        }
    note_oddities(builder->notes, links_path, &builder->loops,
                  "dropped a link from a stop to itself");
    note_oddities(builder->notes, links_path, &builder->uneven,
                  "the two directions of a link differ, so both take the slower time");
    return longest > 0 || fail_at(error, links_path, 0,
                                  longest == 0 ? "every travel time is 0" : "there are no links");
}

/* Until the walks are settled, builder->lines holds each one's place, from 1. */
bool builder_add_walk(CityBuilder *builder, Table *table, int column, int from, int to,
                      Error *error) {
    City *city = builder->city;
    Walk walk = {(Stop)min_int(from, to), (Stop)max_int(from, to), 0};
    if (!read_amount(table, column, "walking time", MAX_LINK_MINUTES, &walk.minutes, error))
        return false;
    if (from == to) {
        if (walk.minutes > 0)
            count_oddity(&builder->loops, table);
        return true;
    }
    int32_t *place = &builder->lines[city_at(city, walk.a, walk.b)];
    if (*place) {
        Walk *known = &city->walks[*place - 1];
        if (known->minutes != walk.minutes)
            count_oddity(&builder->uneven, table);
        known->minutes = fmax(known->minutes, walk.minutes);
        return true;
    }
    if (city->walk_count == builder->walk_room) {
        builder->walk_room = 2 * builder->walk_room + 64;
        city->walks = reallocate(city->walks, (size_t)builder->walk_room, sizeof(Walk));
    }
    city->walks[city->walk_count++] = walk;
    *place = city->walk_count;
    return true;
}

void builder_settle_walks(CityBuilder *builder, const char *walks_path) {
    const City *city = builder->city;
    for (int i = 0; i < city->walk_count; i++)
        builder->lines[city_at(city, city->walks[i].a, city->walks[i].b)] = 0;
    note_oddities(builder->notes, walks_path, &builder->loops,
                  "dropped a walk from a stop to itself");
    note_oddities(builder->notes, walks_path, &builder->uneven,
                  "this walk was given before with another time, so it takes the slower");
}

bool builder_add_demand(CityBuilder *builder, Table *table, int column, int from, int to,
                        Error *error) {
    City *city = builder->city;
    double trips;
    if (!read_amount(table, column, "demand", MAX_PAIR_TRIPS, &trips, error))
        return false;
    if (from == to) {
        if (trips > 0)
            count_oddity(&builder->loops, table);
        return true;
    }
    size_t at = city_at(city, from, to);
    /* Even an equal row may be either a copy or more trips. */
    if (builder->lines[at])
        return table_fail(table, error,
                          "line %d already gave the demand from '%s' to '%s'; add the two up or "
                          "remove one",
                          builder->lines[at], ID(city, from), ID(city, to));
    if (trips > 0 && groups_find(builder->districts, from) != groups_find(builder->districts, to))
        return table_fail(table, error,
                          "there is demand from '%s' to '%s', but no streets connect them",
                          ID(city, from), ID(city, to));
    city->demand[at] = trips;
    builder->lines[at] = (int32_t)table->line;
    return true;
}

bool builder_finish(CityBuilder *builder, const char *demand_path, Error *error) {
    note_oddities(builder->notes, demand_path, &builder->loops,
                  "dropped demand from a stop to itself");
    free(builder->lines); /* before the paths take their room */
    builder->lines = NULL;
    Error cause = {0};
    return city_finish(builder->city, &cause) ||
           fail_at(error, demand_path, 0, "%s", cause.message);
}
