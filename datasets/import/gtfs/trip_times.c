/* Gives each stop of a trip one time, which shows how long the street takes. */
#include "datasets/import/geometry.h"
#include "datasets/import/gtfs/reader.h"

enum { LONG_HOLD_SECONDS = 120 };

/* No drive takes this much longer than a stroll would. */
static const double STROLL_METRES_A_SECOND = 1, LONG_WAIT_SECONDS = 600;
static const double USUAL_SECONDS_A_METRE = 0.18; /* 20 km/h */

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

/* From one given time to the next. */
typedef struct {
    int from, to;
    double metres, seconds;
} Stretch;

static bool next_stretch(const FeedStop *stops, const StopTime *times, int count,
                         Stretch *stretch) {
    *stretch = (Stretch){.from = stretch->to, .to = stretch->to};
    while (++stretch->to < count) {
        stretch->metres += metres_between_degrees(stops[times[stretch->to - 1].stop].position,
                                                  stops[times[stretch->to].stop].position);
        if (times[stretch->to].departure >= 0) {
            stretch->seconds = times[stretch->to].departure - times[stretch->from].departure;
            return true;
        }
    }
    return false;
}

static bool is_too_quick(const FeedReader *reader, const Trip *trip, Stretch stretch) {
    return stretch.metres > farthest_metres(reader, trip, stretch.seconds);
}

/* A loop may be long though its ends are close, and a ferry may be slow. */
static bool is_too_slow(const Trip *trip, Stretch stretch) {
    return !trip->fixed && (stretch.metres > 100 || stretch.seconds > 3600) &&
           stretch.seconds > stretch.metres / STROLL_METRES_A_SECOND + LONG_WAIT_SECONDS;
}

static void warn_of_stretch(FeedReader *reader, const Trip *trip, Stretch stretch, double seconds) {
    const StopTime *times = reader->times.items + trip->first;
    const FeedStop *stops = reader->timetable->stops.items;
    int ends[] = {times[stretch.from].stop, times[stretch.to].stop},
        next = (int)reader->odd_hops.count;
    if (keys_add(&reader->odd_hops, ends, sizeof ends, next) == next)
        tally_and_warn(reader->summary, CHANGED, "hops timed too quickly or slowly to be true",
                       "%s: line %.60s has %.4g min for the %.1f km from stop '%s' to '%s', which "
                       "cannot be the drive; it is given %.1f min",
                       reader->feed.path, reader->timetable->lines.items[trip->line].name,
                       stretch.seconds / 60, stretch.metres / 1000, stops[ends[0]].id,
                       stops[ends[1]].id, seconds / 60);
}

/* A stretch that cannot be true takes the pace of the rest of the trip. */
static void mend_stretches(FeedReader *reader, Trip *trip) {
    StopTime *times = reader->times.items + trip->first;
    Stretch stretch = {0}, sound = {0};
    LIST(Stretch) odd = {0};
    while (next_stretch(reader->timetable->stops.items, times, trip->count, &stretch))
        if (is_too_quick(reader, trip, stretch) || is_too_slow(trip, stretch)) {
            APPEND(odd, stretch);
        } else {
            sound.metres += stretch.metres;
            sound.seconds += stretch.seconds;
        }
    double pace = sound.metres > 500 && sound.seconds > 0 ? sound.seconds / sound.metres
                                                          : USUAL_SECONDS_A_METRE;
    double shift = 0;
    for (int i = 0, next = 0; odd.count && i < trip->count; i++) {
        if (next < odd.count && odd.items[next].to == i) {
            stretch = odd.items[next++];
            shift += pace * stretch.metres - stretch.seconds;
            warn_of_stretch(reader, trip, stretch, pace * stretch.metres);
        }
        times[i].departure += times[i].departure >= 0 ? shift : 0;
    }
    trip->held -= fmin(shift, 0);
    free(odd.items);
}

static void time_trip(FeedReader *reader, int number) {
    Trip *trip = &reader->trips.items[number];
    StopTime *times = reader->times.items + trip->first;
    if (!trip->fixed)
        remove_holds(trip, times, trip->count);
    if (!settle_times(times, trip->count)) {
        tally(reader->summary, DROPPED, "trips whose times run backwards", 1, 0);
        trip->count = 0;
        return;
    }
    mend_stretches(reader, trip);
    measure_along(reader->timetable->stops.items, times, trip->count);
    fill_blanks(times, trip->count);
    int start = (int)times[0].departure;
    if (!trip->by_headway)
        APPEND(reader->departures, (Departures){number, start, start + 1, 1});
}

void time_trips(FeedReader *reader) {
    for (int t = 0; t < reader->trips.count; t++)
        if (reader->trips.items[t].count)
            time_trip(reader, t);
}
