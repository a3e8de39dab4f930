/* Stops whose position, or whose station, cannot be right. */
#include "datasets/import/geometry.h"
#include "datasets/import/gtfs/reader.h"

static const double STATION_METRES = 800; /* the most from a platform to its station */
static const double LOST_METRES = 50000;  /* a jump at a trip's end that no wrong time explains */
static const double DETOUR = 3, DETOUR_METRES = 1000; /* likewise, in the middle of a trip */
static const double USUAL_METRES_A_SECOND = 5.5;

/* What the trips say of a stop. */
typedef struct {
    int sound, stray; /* calls */
    Point place;      /* where the first trip to find it astray puts it */
} Verdict;

/* One trip's calls. */
typedef struct {
    const FeedReader *reader;
    const Trip *trip;
    const StopTime *times;
    Reals earliest, latest; /* that it can be at each */
    Verdict *verdicts;      /* for each of the timetable's stops */
} Run;

static Point place_of(const Run *run, int call) {
    return run->reader->timetable->stops.items[run->times[call].stop].position;
}

static double metres_between(const Run *run, int a, int b) {
    return metres_between_degrees(place_of(run, a), place_of(run, b));
}

/* False if time runs backwards. */
static bool bound_times(Run *run) {
    run->earliest.count = run->latest.count = 0;
    double time = 0;
    for (int i = 0; i < run->trip->count; i++) {
        double given = fmax(run->times[i].arrival, run->times[i].departure);
        if (given >= 0 && given < time)
            return false;
        time = fmax(time, given);
        APPEND(run->earliest, time);
        APPEND(run->latest, given);
    }
    for (int i = run->latest.count - 2; i >= 0; i--)
        if (run->latest.items[i] < 0)
            run->latest.items[i] = run->latest.items[i + 1];
    return run->latest.count >= 2;
}

static double most_seconds(const Run *run, int a, int b) {
    return run->latest.items[max_int(a, b)] - run->earliest.items[min_int(a, b)];
}

static bool can_reach(const Run *run, int a, int b) {
    return metres_between(run, a, b) <=
           farthest_metres(run->reader, run->trip, most_seconds(run, a, b));
}

static Point along(Point from, Point to, double share) {
    return (Point){remainder(from.x + share * remainder(to.x - from.x, 360), 360),
                   fmax(-90, fmin(90, from.y + share * (to.y - from.y)))};
}

static void find_astray(const Run *run, int call, Point place) {
    Verdict *verdict = &run->verdicts[run->times[call].stop];
    if (verdict->stray++ == 0)
        verdict->place = place;
}

/* The calls between two sound ones are astray if they are far off the way. If they are on it, it is
 * a time that is wrong. */
static void judge_between(const Run *run, int from, int to, int step) {
    double way = DETOUR * metres_between(run, from, to) + DETOUR_METRES;
    for (int i = from + step; i != to; i += step)
        if (metres_between(run, from, i) > way)
            find_astray(
                run, i,
                along(place_of(run, from), place_of(run, to), (double)(i - from) / (to - from)));
}

/* Those after the last sound one carry straight on, or without a heading go east. */
static void judge_beyond(const Run *run, int last, int step) {
    Point from = place_of(run, last), behind = {from.x - 0.01, from.y};
    int before = last - step;
    if (before >= 0 && before < run->trip->count && can_reach(run, before, last) &&
        metres_between(run, before, last) > 1)
        behind = place_of(run, before);
    for (int i = last + step; i >= 0 && i < run->trip->count; i += step) {
        double metres = USUAL_METRES_A_SECOND * fmax(most_seconds(run, last, i), 60);
        if (metres_between(run, last, i) > LOST_METRES)
            find_astray(
                run, i,
                along(from, behind, -metres / fmax(metres_between_degrees(from, behind), 1)));
    }
}

static void judge_onwards(const Run *run, int sound, int step) {
    for (int i = sound + step; i >= 0 && i < run->trip->count; i += step)
        if (can_reach(run, sound, i)) {
            judge_between(run, sound, i, step);
            run->verdicts[run->times[i].stop].sound++;
            sound = i;
        }
    judge_beyond(run, sound, step);
}

/* A call to trust: the first of the longest row of calls that each reach the next. A row that is
 * far from the feed's middle comes after any that is not. */
static int surest_call(const Run *run, Point middle) {
    int best = 0, most = 0;
    for (int first = 0, end = 1; end <= run->trip->count; end++) {
        if (end < run->trip->count && can_reach(run, end - 1, end))
            continue;
        bool near = metres_between_degrees(place_of(run, first), middle) < LOST_METRES;
        int merit = end - first + near * run->trip->count;
        best = merit > most ? first : best;
        most = max_int(most, merit);
        first = end;
    }
    return best;
}

static Point middle_of(const FeedReader *reader) {
    Reals xs = {0}, ys = {0};
    for (int stop = reader->first_stop; stop < reader->timetable->stops.count; stop++)
        if (reader->timetable->stops.items[stop].placed) {
            APPEND(xs, reader->timetable->stops.items[stop].position.x);
            APPEND(ys, reader->timetable->stops.items[stop].position.y);
        }
    Point middle = xs.count ? (Point){median(&xs), median(&ys)} : (Point){0};
    free(xs.items);
    free(ys.items);
    return middle;
}

static void move_strays(FeedReader *reader) {
    Run run = {.reader = reader, .verdicts = NEW(Verdict, reader->timetable->stops.count)};
    Point middle = middle_of(reader);
    for (int t = 0; t < reader->trips.count; t++) {
        run.trip = &reader->trips.items[t];
        run.times = run.trip->count ? reader->times.items + run.trip->first : NULL;
        if (!run.times || !bound_times(&run))
            continue;
        int surest = surest_call(&run, middle);
        run.verdicts[run.times[surest].stop].sound++;
        judge_onwards(&run, surest, 1);
        judge_onwards(&run, surest, -1);
    }
    for (int i = reader->first_stop; i < reader->timetable->stops.count; i++) {
        FeedStop *stop = &reader->timetable->stops.items[i];
        Verdict verdict = run.verdicts[i];
        if (verdict.stray <= verdict.sound)
            continue;
        tally_and_warn(reader->summary, CHANGED, "misplaced stops, moved onto their lines",
                       "%s: stop '%s' (%.60s) is at latitude %.5f and longitude %.5f, %.0f km from "
                       "where its trips can be; it is moved to %.5f, %.5f",
                       reader->feed.path, stop->id, stop->name, stop->position.y, stop->position.x,
                       metres_between_degrees(stop->position, verdict.place) / 1000,
                       verdict.place.y, verdict.place.x);
        stop->position = verdict.place;
    }
    free(run.verdicts);
    free(run.earliest.items);
    free(run.latest.items);
}

/* A station without a position is taken to be at its first platform. */
static void split_stations(FeedReader *reader) {
    FeedStop *stops = reader->timetable->stops.items;
    int *first_platform = NEW(int, reader->timetable->stops.count); /* from 1 */
    for (int i = reader->first_stop; i < reader->timetable->stops.count; i++) {
        FeedStop *stop = &stops[i];
        const FeedStop *station = &stops[stop->station];
        int *first = &first_platform[stop->station];
        if (!stop->placed)
            continue;
        *first = *first ? *first : i + 1;
        double metres = metres_between_degrees(
            stop->position, (station->placed ? station : &stops[*first - 1])->position);
        if (metres <= STATION_METRES)
            continue;
        tally_and_warn(
            reader->summary, CHANGED, "stops taken out of a distant station",
            "%s: stop '%s' (%.60s) is %.1f km from its station '%s', so it is kept apart",
            reader->feed.path, stop->id, stop->name, metres / 1000, station->id);
        stop->station = i;
    }
    free(first_platform);
}

void mend_places(FeedReader *reader) {
    move_strays(reader);
    split_stations(reader);
}
