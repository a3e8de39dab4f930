#include <math.h>

#include "datasets/import/gtfs/dates.h"
#include "datasets/import/gtfs/reader.h"

enum { LINE_ID, LINE_TYPE };
static const Column LINE_COLUMNS[] = {{"route_id", false}, {"route_type", false}};

enum { TRIP_ID, TRIP_LINE, TRIP_SERVICE };
static const Column TRIP_COLUMNS[] = {
    {"trip_id", false}, {"route_id", false}, {"service_id", false}};

enum { START = 1, END, HEADWAY };
static const Column FREQUENCY_COLUMNS[] = {
    {"trip_id", false}, {"start_time", false}, {"end_time", false}, {"headway_secs", false}};

/* Bus and trolleybus; and among the extended types coach, bus and trolleybus. */
static bool is_bus(int type) {
    return type == 3 || type == 11 || type / 100 == 2 || type / 100 == 7 || type / 100 == 8;
}

static bool read_line(void *context, Table *table, Error *error) {
    FeedReader *reader = context;
    int type, next = reader->fixed.count;
    if (!read_whole(table, LINE_TYPE, "route_type", 0, 9999, &type, error))
        return false;
    if (add_id(&reader->line_ids, table_text(table, LINE_ID), next) != next)
        return skip_row(reader->summary, table, "rows that repeat a route's id", 0);
    APPEND(reader->fixed, !is_bus(type));
    return true;
}

static bool read_trip(void *context, Table *table, Error *error) {
    FeedReader *reader = context;
    int line = find_id(&reader->line_ids, table_text(table, TRIP_LINE)), next = reader->trips.count;
    if (add_id(&reader->trip_ids, table_text(table, TRIP_ID), next) != next)
        return skip_row(reader->summary, table, "rows that repeat a trip's id", 0);
    /* A skipped trip stays known, so that its stop times are not warned of as well. */
    Trip trip = {.line = -1,
                 .service = find_id(&reader->calendar.ids, table_text(table, TRIP_SERVICE))};
    if (line < 0) {
        skip_row(reader->summary, table, "trips of a missing route", 0);
    } else if (trip.service < 0 && reader->calendar.services.count) {
        skip_row(reader->summary, table, "trips of a service that no calendar has", 0);
    } else {
        trip.line = reader->timetable->lines + line;
        trip.fixed = reader->fixed.items[line];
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
        !read_whole(table, HEADWAY, "headway_secs", 1, 7 * DAY_SECONDS, &headway, error))
        return false;
    if (start < 0 || end < 0)
        return table_fail(table, error, "the start_time or the end_time is missing");
    end += end < start ? DAY_SECONDS : 0; /* 01:00 for 25:00 */
    reader->trips.items[trip].by_headway = true;
    APPEND(reader->departures, (Departures){trip, (int)start, (int)fmax(end, start + 1), headway});
    return true;
}

bool read_trips_of_feed(FeedReader *reader, Error *error) {
    FeedFile lines = {"routes.txt", LINE_COLUMNS, COUNT_OF(LINE_COLUMNS), read_line, false};
    FeedFile trips = {"trips.txt", TRIP_COLUMNS, COUNT_OF(TRIP_COLUMNS), read_trip, false};
    FeedFile frequencies = {"frequencies.txt", FREQUENCY_COLUMNS, COUNT_OF(FREQUENCY_COLUMNS),
                            read_frequency, true};
    if (!feed_read(&reader->feed, lines, reader, error) ||
        !calendar_read(&reader->calendar, &reader->feed, error) ||
        !feed_read(&reader->feed, trips, reader, error) ||
        !feed_read(&reader->feed, frequencies, reader, error))
        return false;
    reader->timetable->lines += reader->fixed.count;
    for (int t = 0; t < reader->trips.count; t++)
        if (reader->trips.items[t].line >= 0 && reader->trips.items[t].service >= 0)
            reader->calendar.services.items[reader->trips.items[t].service].trips++;
    return true;
}
