/* Gathers the trips of a window into patterns. */
#include <limits.h>
#include <math.h>

#include "datasets/import/gtfs/dates.h"
#include "datasets/import/gtfs/reader.h"

/* How many of the departures come before that time. */
static int count_before(Departures departures, int time) {
    int span = min_int(time, departures.end) - departures.start;
    return span <= 0 ? 0 : (span - 1) / departures.headway + 1;
}

/* Fills in how often each trip leaves in the window, and returns the hours over which they do. A
 * trip of the day before may leave after 24:00, and a window may run on into the day after. */
static double count_runs(const FeedReader *reader, Window window, double *runs) {
    int earliest = INT_MAX, latest = 0;
    for (int i = 0; i < reader->departures.count; i++) {
        Departures departures = reader->departures.items[i];
        const Trip *trip = &reader->trips.items[departures.trip];
        for (int day = -1; day <= 1; day++) {
            if (!trip->count || !(trip->days >> (day + 1) & 1) || (!window.to && day != 0))
                continue;
            int shift = day * DAY_SECONDS, from = count_before(departures, window.from - shift);
            int to = count_before(departures, window.to ? window.to - shift : INT_MAX);
            if (to == from)
                continue;
            runs[departures.trip] += to - from;
            earliest = min_int(earliest, shift + departures.start + from * departures.headway);
            latest = max_int(latest, shift + departures.start + (to - 1) * departures.headway);
        }
    }
    return fmax(1, ceil((latest - earliest + 1) / 3600.0));
}

/* Until all trips are in, a pattern holds sums over its runs. */
static void add_trip(FeedReader *reader, Keys *known, const Trip *trip, double runs) {
    Patterns *patterns = &reader->timetable->patterns;
    const StopTime *times = reader->times.items + trip->first;
    Integers key = {0};
    APPEND(key, trip->line);
    for (int i = 0; i < trip->count; i++)
        if (!times[i].passes)
            APPEND(key, times[i].stop);
    int at = keys_add(known, key.items, (size_t)key.count * sizeof(int), patterns->count);
    if (at == patterns->count) {
        Pattern fresh = {.line = trip->line, .fixed = trip->fixed};
        for (int i = 1; i < key.count; i++)
            APPEND(fresh.calls, (Call){.stop = key.items[i]});
        APPEND(*patterns, fresh);
    }
    Pattern *pattern = &patterns->items[at];
    pattern->runs += runs;
    for (int i = 0, call = 0; i < trip->count && call < pattern->calls.count; i++)
        if (!times[i].passes)
            pattern->calls.items[call++].minutes +=
                runs * (times[i].departure - times[0].departure) / 60;
    free(key.items);
}

double add_patterns(FeedReader *reader, Window window) {
    Patterns *patterns = &reader->timetable->patterns;
    double *runs = NEW(double, reader->trips.count), total = 0;
    double hours = count_runs(reader, window, runs);
    int first = patterns->count;
    Keys known = {0};
    for (int t = 0; t < reader->trips.count; t++)
        if (runs[t] > 0)
            add_trip(reader, &known, &reader->trips.items[t], runs[t]);
    for (int p = first; p < patterns->count; p++) {
        Pattern *pattern = &patterns->items[p];
        for (int i = 0; i < pattern->calls.count; i++)
            pattern->calls.items[i].minutes /= pattern->runs;
        total += pattern->runs;
        pattern->runs /= hours;
    }
    keys_free(&known);
    free(runs);
    return total;
}

void patterns_free(Patterns *patterns) {
    for (int p = 0; p < patterns->count; p++)
        free(patterns->items[p].calls.items);
    free(patterns->items);
    *patterns = (Patterns){0};
}
