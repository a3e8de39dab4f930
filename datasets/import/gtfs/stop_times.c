#include <limits.h>

#include "datasets/import/gtfs/dates.h"
#include "datasets/import/gtfs/reader.h"

enum { TRIP, STOP, SEQUENCE, ARRIVAL, DEPARTURE, PICKUP, DROP_OFF, ALONG, ZONE, GROUP, WINDOW };
static const Column COLUMNS[] = {
    {"trip_id", false},
    {"stop_id", true},
    {"stop_sequence", false},
    {"arrival_time", true},
    {"departure_time", true},
    {"pickup_type", true},
    {"drop_off_type", true},
    {"shape_dist_traveled", true},
    {"location_id", true},
    {"location_group_id", true},
    {"start_pickup_drop_off_window start_pickup_dropoff_window", true}};

static bool read_stop_time(void *context, Table *table, Error *error) {
    FeedReader *reader = context;
    StopTime time = {.trip = find_id(&reader->trip_ids, table_text(table, TRIP)),
                     .stop = find_id(&reader->stop_ids, table_text(table, STOP)),
                     .along = -1};
    if (time.trip < 0)
        return skip_row(reader->summary, table, "stop times of a missing trip", 0);
    if (reader->trips.items[time.trip].line < 0)
        return true;
    if (*table_text(table, ZONE) || *table_text(table, GROUP) || *table_text(table, WINDOW)) {
        reader->trips.items[time.trip].flexible = true;
        tally(reader->summary, DROPPED, "Flex stop times, which are served on demand", 1, 0);
        return true;
    }
    if (!table_has(table, STOP))
        return table_fail(table, error, "the header has no column 'stop_id'");
    if (time.stop < 0)
        return skip_row(reader->summary, table, "stop times at a missing stop", 0);
    if (!reader->timetable->stops.items[time.stop].placed)
        return skip_row(reader->summary, table, "stop times at a stop without a position", 0);
    if (!read_whole(table, SEQUENCE, "stop_sequence", 0, INT_MAX, &time.sequence, error) ||
        !read_time(table, ARRIVAL, &time.arrival, error) ||
        !read_time(table, DEPARTURE, &time.departure, error) ||
        (*table_text(table, ALONG) && !table_number(table, ALONG, "distance", &time.along, error)))
        return false;
    time.passes = *table_text(table, PICKUP) == '1' && *table_text(table, DROP_OFF) == '1';
    time.boards = *table_text(table, PICKUP) != '1';
    time.booked = *table_text(table, PICKUP) == '2';
    if (reader->trips.items[time.trip].days)
        APPEND(reader->times, time);
    return true;
}

static int by_trip_and_sequence(const void *left, const void *right) {
    const StopTime *a = left, *b = right;
    return a->trip != b->trip           ? ORDER(a->trip, b->trip)
           : a->sequence != b->sequence ? ORDER(a->sequence, b->sequence)
                                        : ORDER(a->departure, b->departure);
}

/* Some feeds write 00:05 for 24:05. */
static void unwrap_midnight(StopTime *times, int count) {
    double latest = -1;
    for (int i = 0; i < 2 * count; i++) {
        double *time = i % 2 ? &times[i / 2].departure : &times[i / 2].arrival;
        if (*time < 0)
            continue;
        if (2 * (latest - *time) > DAY_SECONDS)
            *time += DAY_SECONDS;
        latest = *time;
    }
}

static bool is_blank(StopTime time) {
    return time.arrival < 0 && time.departure < 0;
}

/* A line with a few stops on request is still a regular one. */
static bool must_be_booked(const StopTime *times, int count) {
    int boarding = 0, booked = 0;
    for (int i = 0; i + 1 < count; i++) {
        boarding += times[i].boards;
        booked += times[i].booked;
    }
    return 2 * booked > boarding;
}

/* Stops before the first time or after the last cannot be timed, and are left off. */
static void take_trip(FeedReader *reader, int first, int count) {
    StopTime *all = reader->times.items;
    Trip *trip = &reader->trips.items[all[first].trip];
    bool booked = trip_mode(reader, trip) == MODE_BUS && must_be_booked(all + first, count);
    trip->booked = booked && mode_is_left_out(reader->timetable->planned, MODE_ON_DEMAND);
    if (trip->booked)
        return;
    int listed = count;
    for (; count > 0 && is_blank(all[first]); count--)
        first++;
    while (count > 0 && is_blank(all[first + count - 1]))
        count--;
    if (count < 2) {
        tally(reader->summary, DROPPED, "trips with fewer than two times", !trip->flexible, 0);
        return;
    }
    tally(reader->summary, DROPPED, "stop times beyond a trip's first or last time", listed - count,
          0);
    for (int i = first; i < first + count && trip->days >> 1 & 1; i++)
        tally(reader->summary, KEPT, "calls that riders must phone for", all[i].booked, 0);
    unwrap_midnight(all + first, count);
    trip->first = first;
    trip->count = count;
}

bool read_stop_times(FeedReader *reader, Error *error) {
    FeedFile file = {"stop_times.txt", COLUMNS, COUNT_OF(COLUMNS), read_stop_time, false};
    if (!feed_read(&reader->feed, file, reader, error))
        return false;
    SORT(reader->times, by_trip_and_sequence);
    const StopTime *times = reader->times.items;
    for (int first = 0, end = 0; first < reader->times.count; first = end) {
        while (end < reader->times.count && times[end].trip == times[first].trip)
            end++;
        take_trip(reader, first, end - first);
    }
    for (int t = 0; t < reader->trips.count; t++) {
        const Trip *trip = &reader->trips.items[t];
        if (trip->days && (trip->booked || (trip->flexible && !trip->count))) {
            reader->timetable->lines.items[trip->line].has_booked_trips = true;
            tally(reader->summary, DROPPED, "trips that run only if booked", trip->days >> 1 & 1,
                  0);
        }
    }
    return true;
}
