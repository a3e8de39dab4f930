#include "datasets/formats/city_builder.h"

#include <stdlib.h>

#include "base/memory.h"

/* The buffer lasts as long as the enclosing block. */
#define ID(city, stop) city_stop_id(city, stop, (char[16]){0})

void draft_begin(CityDraft *draft, int stops) {
    draft->city = city_new(stops);
    draft->lines = NEW(int32_t, (size_t)stops * (size_t)stops);
    draft->district = NEW(Stop, stops);
    for (int stop = 0; stop < stops; stop++)
        draft->district[stop] = (Stop)stop;
}

void draft_free(CityDraft *draft) {
    city_free(draft->city);
    free(draft->lines);
    free(draft->district);
    *draft = (CityDraft){0};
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

static void join_districts(CityDraft *draft, int a, int b) {
    Stop kept = draft->district[a], merged = draft->district[b];
    for (int stop = 0; kept != merged && stop < draft->city->stops; stop++)
        if (draft->district[stop] == merged)
            draft->district[stop] = kept;
}

/* Until the links are settled, city->link holds each direction as it was given. */
bool draft_link(CityDraft *draft, Table *table, int column, int from, int to, Error *error) {
    City *city = draft->city;
    double minutes;
    if (!read_amount(table, column, "travel time", MAX_LINK_MINUTES, &minutes, error))
        return false;
    if (from == to) {
        if (minutes > 0)
            count_oddity(&draft->loops, table);
        return true;
    }
    size_t at = city_at(city, from, to);
    Ticks ticks = to_ticks(minutes), back = city->link[city_at(city, to, from)];
    if (draft->lines[at])
        return city->link[at] == ticks ||
               table_fail(table, error,
                          "line %d gave the link from '%s' to '%s' another time; keep one of them",
                          draft->lines[at], ID(city, from), ID(city, to));
    if (back != NO_WAY && back != ticks)
        count_oddity(&draft->uneven, table);
    city->link[at] = ticks;
    draft->lines[at] = (int32_t)table->line;
    join_districts(draft, from, to);
    return true;
}

bool draft_settle_links(CityDraft *draft, const char *links_path, Error *error) {
    City *city = draft->city;
    Ticks longest = NO_WAY;
    for (int a = 0; a < city->stops; a++)
        for (int b = 0; b < a; b++) {
            size_t there = city_at(city, a, b), back = city_at(city, b, a);
            Ticks slower = city->link[city->link[there] > city->link[back] ? there : back];
            if (slower == NO_WAY)
                continue;
            city->link[there] = city->link[back] = slower;
            draft->lines[there] = draft->lines[back] = 0;
            longest = slower > longest ? slower : longest;
        }
    note_oddities(draft->notes, links_path, &draft->loops, "dropped a link from a stop to itself");
    note_oddities(draft->notes, links_path, &draft->uneven,
                  "the two directions of a link differ, so both take the slower time");
    return longest > 0 || fail_at(error, links_path, 0,
                                  longest == 0 ? "every travel time is 0" : "there are no links");
}

bool draft_demand(CityDraft *draft, Table *table, int column, int from, int to, Error *error) {
    City *city = draft->city;
    double trips;
    if (!read_amount(table, column, "demand", MAX_PAIR_TRIPS, &trips, error))
        return false;
    if (from == to) {
        if (trips > 0)
            count_oddity(&draft->loops, table);
        return true;
    }
    size_t at = city_at(city, from, to);
    /* Even an equal row may be either a copy or more trips. */
    if (draft->lines[at])
        return table_fail(table, error,
                          "line %d already gave the demand from '%s' to '%s'; add the two up or "
                          "remove one",
                          draft->lines[at], ID(city, from), ID(city, to));
    if (trips > 0 && draft->district[from] != draft->district[to])
        return table_fail(table, error,
                          "there is demand from '%s' to '%s', but no streets connect them",
                          ID(city, from), ID(city, to));
    city->demand[at] = trips;
    draft->lines[at] = (int32_t)table->line;
    return true;
}

bool draft_finish(CityDraft *draft, const char *demand_path, Error *error) {
    note_oddities(draft->notes, demand_path, &draft->loops, "dropped demand from a stop to itself");
    Error cause = {0};
    return city_finish(draft->city, &cause) || fail_at(error, demand_path, 0, "%s", cause.message);
}
