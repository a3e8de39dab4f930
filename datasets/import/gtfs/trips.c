#include <math.h>

#include "datasets/formats/cell.h"
#include "datasets/import/gtfs/dates.h"
#include "datasets/import/gtfs/reader.h"

enum { ROUTE_ID, ROUTE_TYPE, SHORT_NAME, LONG_NAME, AGENCY };
static const Column ROUTE_COLUMNS[] = {{"route_id", false},
                                       {"route_type", false},
                                       {"route_short_name", true},
                                       {"route_long_name", true},
                                       {"agency_id", true}};

enum { TRIP_ID, TRIP_LINE, TRIP_SERVICE, TRIP_BLOCK, TRIP_SHAPE };
static const Column TRIP_COLUMNS[] = {{"trip_id", false},
                                      {"route_id", false},
                                      {"service_id", false},
                                      {"block_id", true},
                                      {"shape_id", true}};

enum { START = 1, END, HEADWAY };
static const Column FREQUENCY_COLUMNS[] = {
    {"trip_id", false}, {"start_time", false}, {"end_time", false}, {"headway_secs", false}};

/* Some feeds give each variant of a line a route of its own, under one name. */
static bool read_route(void *context, Table *table, Error *error) {
    FeedReader *reader = context;
    Timetable *timetable = reader->timetable;
    const char *id = table_text(table, ROUTE_ID), *name = table_text(table, SHORT_NAME);
    int type;
    if (!read_whole(table, ROUTE_TYPE, "route_type", 0, 9999, &type, error))
        return false;
    if (find_id(&reader->route_ids, id) >= 0)
        return skip_row(reader->summary, table, "rows that repeat a route's id", 0);
    name = *name ? name : table_text(table, LONG_NAME);
    name = *name ? name : *id ? id : "unnamed";
    Mode mode = mode_of_route_type(type);
    char *key = format_text("%d\n%s\n%s", (int)mode, table_text(table, AGENCY), name);
    int line = add_id(&reader->line_keys, key, timetable->lines.count);
    free(key);
    if (line == timetable->lines.count)
        APPEND(timetable->lines,
               (FeedLine){.name = format_text("%s", cell_text(name)), .mode = mode});
    add_id(&reader->route_ids, id, line);
    return true;
}

static bool read_trip(void *context, Table *table, Error *error) {
    FeedReader *reader = context;
    int line = find_id(&reader->route_ids, table_text(table, TRIP_LINE)),
        next = reader->trips.count;
    if (add_id(&reader->trip_ids, table_text(table, TRIP_ID), next) != next)
        return skip_row(reader->summary, table, "rows that repeat a trip's id", 0);
    /* A skipped trip stays known, so that its stop times are not warned of as well. */
    const char *block = table_text(table, TRIP_BLOCK);
    Trip trip = {.line = -1,
                 .block = *block ? add_id(&reader->block_ids, block, next) : -1,
                 .service = find_id(&reader->calendar.ids, table_text(table, TRIP_SERVICE))};
    if (line < 0) {
        skip_row(reader->summary, table, "trips of a missing route", 0);
    } else if (trip.service < 0 && reader->calendar.services.count) {
        skip_row(reader->summary, table, "trips of a service that no calendar has", 0);
    } else {
        trip.line = line;
        trip.shape = feed_shape_number(&reader->timetable->shapes, table_text(table, TRIP_SHAPE));
        trip.fixed = !modes_have(reader->timetable->planned, trip_mode(reader, &trip));
        trip.line =
            mode_is_left_out(reader->timetable->planned, trip_mode(reader, &trip)) ? -1 : line;
    }
    APPEND(reader->trips, trip);
    return true;
}

bool read_time(const Table *table, int column, double *seconds, Error *error) {
    const char *text = table_text(table, column);
    *seconds = time_parse(text);
    return *seconds >= 0 || !*text ||
           table_fail(table, error, "'%.40s' is not a time; write it like 17:05:00", text);
}

static bool read_frequency(void *context, Table *table, Error *error) {
    FeedReader *reader = context;
    int trip = find_id(&reader->trip_ids, table_text(table, TRIP_ID)), headway;
    double start, end;
    if (trip < 0)
        return skip_row(reader->summary, table, "frequencies of a missing trip", 0);
    if (!read_time(table, START, &start, error) || !read_time(table, END, &end, error) ||
        !read_whole(table, HEADWAY, "headway_secs", 0, 7 * DAY_SECONDS, &headway, error))
        return false;
    if (start < 0 || end < 0)
        return table_fail(table, error, "the start_time or the end_time is missing");
    if (headway == 0) {
        tally_and_warn(reader->summary, CHANGED,
                       "frequencies with a headway of 0, to one departure",
                       "%s:%ld: the headway_secs is 0, so the trip leaves once, at the start_time",
                       table->path, table->line);
        end = start;
        headway = 1;
    }
    end += end < start ? DAY_SECONDS : 0; /* 01:00 for 25:00 */
    reader->trips.items[trip].by_headway = true;
    APPEND(reader->departures, (Departures){trip, (int)start, (int)fmax(end, start + 1), headway});
    return true;
}

bool read_trips_of_feed(FeedReader *reader, Error *error) {
    FeedFile lines = {"routes.txt", ROUTE_COLUMNS, COUNT_OF(ROUTE_COLUMNS), read_route, false};
    FeedFile trips = {"trips.txt", TRIP_COLUMNS, COUNT_OF(TRIP_COLUMNS), read_trip, false};
    FeedFile frequencies = {"frequencies.txt", FREQUENCY_COLUMNS, COUNT_OF(FREQUENCY_COLUMNS),
                            read_frequency, true};
    if (!feed_read(&reader->feed, lines, reader, error) ||
        !calendar_read(&reader->calendar, &reader->feed, error) ||
        !feed_read(&reader->feed, trips, reader, error) ||
        !feed_read(&reader->feed, frequencies, reader, error))
        return false;
    for (int t = 0; t < reader->trips.count; t++)
        if (reader->trips.items[t].line >= 0 && reader->trips.items[t].service >= 0)
            reader->calendar.services.items[reader->trips.items[t].service].trips++;
    return true;
}
