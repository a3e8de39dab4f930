#include <limits.h>

#include "datasets/import/geometry.h"
#include "datasets/import/gtfs/dates.h"
#include "datasets/import/gtfs/reader.h"

enum { TRIP, STOP, SEQUENCE, ARRIVAL, DEPARTURE, PICKUP, DROP_OFF, ALONG };
static const Column COLUMNS[] = {{"trip_id", false},       {"stop_id", false},
                                 {"stop_sequence", false}, {"arrival_time", true},
                                 {"departure_time", true}, {"pickup_type", true},
                                 {"drop_off_type", true},  {"shape_dist_traveled", true}};

enum { LONG_HOLD_SECONDS = 120 };

static bool read_stop_time(void *context, Table *table, Error *error) {
    FeedReader *reader = context;
    StopTime time = {.trip = find_id(&reader->trip_ids, table_text(table, TRIP)),
                     .stop = find_id(&reader->stop_ids, table_text(table, STOP)),
                     .along = -1};
    if (time.trip < 0)
        return skip_row(reader->summary, table, "stop times of a missing trip", 0);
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

/* Without a distance for every stop, straight lines between them stand in. */
static void measure_along(const FeedStop *stops, StopTime *times, int count) {
    bool given = times[0].along >= 0 && times[count - 1].along > times[0].along;
    for (int i = 1; i < count; i++)
        given &= times[i].along >= times[i - 1].along;
    for (int i = 0; !given && i < count; i++)
        times[i].along =
            i == 0 ? 0
                   : times[i - 1].along + metres_between_degrees(stops[times[i - 1].stop].position,
                                                                 stops[times[i].stop].position);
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

/* A bus that waits for its time or for a connection says nothing of how long the street takes. A
 * feed shows that with a departure after the arrival, or by listing the stop twice. */
static void remove_holds(Trip *trip, StopTime *times, int count) {
    for (int i = 1; i < count; i++) {
        StopTime *time = &times[i];
        time->arrival -= time->arrival >= 0 ? fmin(trip->held, time->arrival) : 0;
        time->departure -= time->departure >= 0 ? fmin(trip->held, time->departure) : 0;
        double came = time->arrival, before = fmax(time[-1].arrival, time[-1].departure);
        if (time->stop == time[-1].stop && before >= 0)
            came = before;
        double hold = fmax(time->arrival, time->departure) - came;
        if (i == count - 1 || came < 0 || hold <= LONG_HOLD_SECONDS)
            continue;
        time->arrival = time->departure = came;
        trip->held += hold;
        trip->holds++;
    }
}

/* Leaves one time for each stop in `departure`, which for the last is its arrival. A timetable in
 * whole minutes repeats a time at stops close together; all but one of those are made blank.
 * False if time runs backwards. */
static bool settle_times(StopTime *times, int count) {
    int known = -1;
    for (int i = 0; i < count; i++) {
        double *time = &times[i].departure, before = known < 0 ? -1 : times[known].departure;
        if (times[i].arrival >= 0 && (*time < 0 || i == count - 1))
            *time = times[i].arrival;
        if (*time < 0)
            continue;
        if (*time < before)
            return false;
        if (*time == before && i < count - 1) {
            *time = -1;
            continue;
        }
        if (*time == before && known > 0)
            times[known].departure = -1;
        known = i;
    }
    return true;
}

static void fill_blanks(StopTime *times, int count) {
    for (int from = 0, to = 1; to < count; to++) {
        if (times[to].departure < 0)
            continue;
        double way = times[to].along - times[from].along;
        for (int i = from + 1; i < to; i++) {
            double share = way > 0 ? (times[i].along - times[from].along) / way
                                   : (double)(i - from) / (to - from);
            times[i].departure =
                times[from].departure + share * (times[to].departure - times[from].departure);
        }
        from = to;
    }
}

static bool is_blank(StopTime time) {
    return time.arrival < 0 && time.departure < 0;
}

/* Stops before the first time or after the last cannot be timed, and are left off. */
static void time_trip(FeedReader *reader, int first, int count) {
    StopTime *all = reader->times.items;
    Trip *trip = &reader->trips.items[all[first].trip];
    int listed = count;
    for (; count > 0 && is_blank(all[first]); count--)
        first++;
    while (count > 0 && is_blank(all[first + count - 1]))
        count--;
    unwrap_midnight(all + first, count);
    if (!trip->fixed)
        remove_holds(trip, all + first, count);
    if (count < 2 || !settle_times(all + first, count)) {
        tally(reader->summary, DROPPED,
              count < 2 ? "trips with fewer than two times" : "trips whose times run backwards", 1,
              0);
        return;
    }
    tally(reader->summary, DROPPED, "stop times beyond a trip's first or last time", listed - count,
          0);
    measure_along(reader->timetable->stops.items, all + first, count);
    fill_blanks(all + first, count);
    trip->first = first;
    trip->count = count;
    int start = (int)all[first].departure;
    if (!trip->by_headway)
        APPEND(reader->departures, (Departures){all[first].trip, start, start + 1, 1});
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
        time_trip(reader, first, end - first);
    }
    return true;
}
