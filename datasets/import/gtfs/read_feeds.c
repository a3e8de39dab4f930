#include "datasets/import/gtfs/read_feeds.h"

#include <libgen.h>
#include <math.h>
#include <stdio.h>

#include "datasets/import/gtfs/dates.h"
#include "datasets/import/gtfs/find_feeds.h"
#include "datasets/import/gtfs/reader.h"

/* Evening and night lines often stand in for day ones, so a whole day would count both. */
static const Window DAYTIME = {6 * 3600, 19 * 3600};

static const double USUAL_LAYOVER_MINUTES = 5;

static bool parse_window(const char *text, Window *window, Error *error) {
    size_t dash = strcspn(text, "-");
    char *start = format_text("%.*s", (int)dash, text);
    *window = (Window){time_parse(start), text[dash] ? time_parse(text + dash + 1) : -1};
    free(start);
    bool times = window->from >= 0 && window->to >= 0;
    window->to += window->to < window->from ? DAY_SECONDS : 0;
    return (times && window->from < window->to && window->to <= 2 * DAY_SECONDS) ||
           fail_input(error, "`window` takes two times such as 07:00-09:00, not '%s'", text);
}

static bool fail_no_service(const FeedReader *reader, const char *when, Error *error) {
    const Calendar *calendar = &reader->calendar;
    char first[32], last[32];
    return fail_at(error, reader->feed.path, 0, "nothing runs on %s; the calendar is for %s to %s",
                   when, date_format(calendar->span.first, first),
                   date_format(calendar->span.last, last));
}

/* Marks the trips' days. A feed without a calendar has NO_DAY, on which every trip runs. */
static bool choose_day(FeedReader *reader, const char *wanted, int *day, Error *error) {
    const Calendar *calendar = &reader->calendar;
    bool dated = calendar->services.count > 0, any = false;
    *day = dated && wanted ? date_parse(wanted) : NO_DAY;
    if (dated && *day == NO_DAY)
        *day = calendar_typical_day(calendar, wanted ? weekday_parse(wanted) : -1);
    if (dated && *day == NO_DAY)
        return fail_no_service(reader, wanted ? wanted : "any day", error);
    for (int t = 0; t < reader->trips.count; t++) {
        Trip *trip = &reader->trips.items[t];
        for (int bit = 0; trip->line >= 0 && bit < 3; bit++)
            trip->days |= (!dated || calendar_runs(calendar, trip->service, *day + bit - 1)) << bit;
        any |= trip->days >> 1 & 1;
    }
    return any || !dated || fail_no_service(reader, wanted, error);
}

/* The mode for which some or all of a line's trips are left out, or MODES. */
static Mode why_left_out(const Timetable *timetable, int line) {
    const FeedLine *own = &timetable->lines.items[line];
    return mode_is_left_out(timetable->planned, own->mode) ? own->mode
           : own->has_booked_trips                         ? MODE_ON_DEMAND
                                                           : MODES;
}

static void name_left_out(const Timetable *timetable, Mode mode, Summary *summary) {
    enum { MOST_NAMED = 12 };
    char names[MOST_NAMED * 48] = "", *end = names;
    int count = 0;
    for (int line = 0; line < timetable->lines.count; line++)
        if (why_left_out(timetable, line) == mode && count++ < MOST_NAMED)
            end +=
                sprintf(end, "%s%.40s", count > 1 ? ", " : "", timetable->lines.items[line].name);
    if (!count)
        return;
    tally(summary, DROPPED, MODE_FACTS[mode].left_out, count, 0);
    remark(summary,
           "Left out, as %s: %s%s. To plan those that have a timetable, add %s to `modes`.",
           MODE_FACTS[mode].left_out, names, count > MOST_NAMED ? " and more" : "",
           MODE_FACTS[mode].name);
}

static void tally_idle_lines(FeedReader *reader, int first_pattern) {
    const Timetable *timetable = reader->timetable;
    bool *runs = NEW(bool, timetable->lines.count);
    int idle = 0;
    for (int p = first_pattern; p < timetable->patterns.count; p++)
        runs[timetable->patterns.items[p].line] = true;
    for (int line = reader->first_line; line < timetable->lines.count; line++)
        idle += !runs[line] && why_left_out(timetable, line) == MODES;
    tally(reader->summary, DROPPED, "lines that do not run at that time", idle, 0);
    free(runs);
}

static const char *format_window(Window window, char buffer[static 64]) {
    snprintf(buffer, 64, "%02d:%02d to %02d:%02d", window.from / 3600, window.from / 60 % 60,
             window.to / 3600, window.to / 60 % 60);
    return buffer;
}

static void record_feed(const FeedReader *reader, int day, Taken taken) {
    Import *import = reader->feed.import;
    FeedRecord *record = &import->info.feeds[import->info.feed_count++];
    *record = (FeedRecord){.from = taken.covered.from, .to = taken.covered.to};
    char *path = format_text("%s", reader->feed.path), date[32];
    snprintf(record->name, sizeof record->name, "%s", basename(path));
    free(path);
    if (day != NO_DAY)
        snprintf(record->date, sizeof record->date, "%s", strchr(date_format(day, date), ' ') + 1);
    import->timetabled_buses += taken.bus_hours;
}

static bool has_only_left_out_lines(const FeedReader *reader) {
    const Timetable *timetable = reader->timetable;
    for (int line = reader->first_line; line < timetable->lines.count; line++)
        if (why_left_out(timetable, line) == MODES)
            return false;
    return timetable->lines.count > reader->first_line;
}

static bool take_window(FeedReader *reader, int day, Window window, bool chosen, Error *error) {
    int first_pattern = reader->timetable->patterns.count;
    Taken taken = add_patterns(reader, window);
    if (taken.departures == 0 && !chosen) {
        window = (Window){0};
        taken = add_patterns(reader, window);
    }
    char date[32] = "any day (there is no calendar)", hours[80] = "at any hour", span[64];
    if (day != NO_DAY)
        date_format(day, date);
    if (window.to)
        snprintf(hours, sizeof hours, "from %s", format_window(window, span));
    if (taken.departures == 0 && has_only_left_out_lines(reader)) {
        record_feed(reader, day, taken);
        return true;
    }
    if (taken.departures == 0)
        return fail_at(error, reader->feed.path, 0, "no usable trip leaves %s on %s", hours, date);
    remark(reader->summary, "%s%s%s: took the %.0f departures %s on %s.", reader->feed.path,
           *reader->feed.inside ? "/" : "", reader->feed.inside, taken.departures, hours, date);
    if (taken.covered.from > window.from || taken.covered.to < window.to)
        remark(reader->summary,
               "%s covers only part of %s, about %s, so its headways are those of that part. "
               "Set `window` to it to compare like with like.",
               reader->feed.path, window.to ? "the window" : "the day",
               format_window(taken.covered, span));
    record_feed(reader, day, taken);
    tally_idle_lines(reader, first_pattern);
    return true;
}

/* Blocks speak for the whole service only if they chain a good part of it. */
static void choose_layover(Import *import, const Timetable *timetable, double given) {
    bool known = timetable->layovers > 0 && 3 * timetable->layovers >= timetable->bus_trips;
    double mean = known ? round(10 * timetable->layover_minutes / timetable->layovers) / 10 : 0;
    import->info.layover = given >= 0 ? given : known ? mean : USUAL_LAYOVER_MINUTES;
    if (given < 0)
        remark(&import->summary, "A bus rests %g minutes after each run (`layover`): %s.",
               import->info.layover,
               known ? "the mean in the timetable's blocks"
                     : "an assumption, as the timetable does not say which bus runs which trip");
}

static void reader_free(FeedReader *reader) {
    keys_free(&reader->stop_ids);
    keys_free(&reader->route_ids);
    keys_free(&reader->line_keys);
    keys_free(&reader->block_ids);
    keys_free(&reader->trip_ids);
    keys_free(&reader->odd_hops);
    calendar_free(&reader->calendar);
    free(reader->trips.items);
    free(reader->departures.items);
    free(reader->times.items);
}

typedef struct {
    Timetable *timetable;
    const TimetableOptions *options;
    Window window;
    int first_found; /* the number of the first feed in the path that is being searched */
    Keys runs;       /* from a line's name and its ends' ids, to the first feed that has it */
} Reading;

/* Two versions of one feed would double the service. */
static bool check_new(Reading *reading, const FeedReader *reader, int first_pattern, Error *error) {
    const Timetable *timetable = reading->timetable;
    int known = 0, twin = 0;
    for (int p = first_pattern; p < timetable->patterns.count; p++) {
        const FeedPattern *pattern = &timetable->patterns.items[p];
        if (!pattern->calls.count)
            continue;
        char *key = format_text(
            "%s\n%s\n%s", timetable->lines.items[pattern->line].name,
            timetable->stops.items[pattern->calls.items[0].stop].id,
            timetable->stops.items[pattern->calls.items[pattern->calls.count - 1].stop].id);
        int feed = add_id(&reading->runs, key, reader->number);
        known += feed != reader->number;
        twin = feed != reader->number ? feed : twin;
        free(key);
    }
    if (2 * known <= timetable->patterns.count - first_pattern)
        return true;
    if (twin >= reading->first_found)
        return fail_input(
            error,
            "%s/%s has the same lines as another feed beside it, so the two look like "
            "versions of one; unpack them, and name the one to import",
            reader->feed.path, reader->feed.inside);
    warning(reader->summary, "%s has the same lines as %s, and the trips of both are counted",
            reader->feed.path, reader->feed.import->info.feeds[twin].name);
    return true;
}

static bool read_trips_and_times(FeedReader *reader, const char *wanted, int *day, Error *error) {
    if (!read_stops(reader, error) || !read_trips_of_feed(reader, error))
        return false;
    if (has_only_left_out_lines(reader))
        return true;
    if (!choose_day(reader, wanted, day, error) || !read_stop_times(reader, error))
        return false;
    mend_places(reader);
    time_trips(reader);
    return true;
}

static bool read_feed(void *context, Feed *feed, Error *error) {
    Reading *reading = context;
    Timetable *timetable = reading->timetable;
    if (feed->import->info.feed_count == MAX_FEEDS)
        return fail_input(error, "an import takes at most %d feeds", MAX_FEEDS);
    FeedReader reader = {.timetable = timetable,
                         .summary = &feed->import->summary,
                         .feed = *feed,
                         .number = feed->import->info.feed_count,
                         .first_stop = timetable->stops.count,
                         .first_line = timetable->lines.count};
    int day = NO_DAY, first_pattern = timetable->patterns.count;
    bool ok = read_trips_and_times(&reader, reading->options->day, &day, error) &&
              take_window(&reader, day, reading->window, reading->options->window != NULL, error) &&
              check_new(reading, &reader, first_pattern, error);
    if (ok)
        feed_shapes_read(&timetable->shapes, feed);
    reader_free(&reader);
    return ok;
}

static bool check_modes(const Timetable *timetable, bool needs_planned, Error *error) {
    ModeSet others = 0;
    for (int p = 0; p < timetable->patterns.count; p++) {
        if (!timetable->patterns.items[p].fixed || !needs_planned)
            return true;
        others |= 1U << timetable->lines.items[timetable->patterns.items[p].line].mode;
    }
    for (int line = 0; line < timetable->lines.count; line++)
        others |= 1U << why_left_out(timetable, line);
    others &= ((1U << MODES) - 1) & ~timetable->planned;
    char *planned = modes_format(timetable->planned), *rest = modes_format(others);
    fail_input(error, "no %s runs on a timetable at that time%s%s", planned,
               others ? "; to plan the lines that there are, give `modes` " : "", rest);
    free(planned);
    free(rest);
    return false;
}

bool timetable_read(Timetable *timetable, const TimetableOptions *options, bool needs_planned,
                    Import *import, Error *error) {
    Reading reading = {.timetable = timetable, .options = options, .window = DAYTIME};
    if (options->day && date_parse(options->day) == NO_DAY && weekday_parse(options->day) < 0)
        return fail_input(error, "`day` takes a date such as 2024-03-18 or a weekday, not '%s'",
                          options->day);
    bool ok = modes_parse(options->modes, &timetable->planned, error) &&
              (!options->window || parse_window(options->window, &reading.window, error));
    for (int i = 0; ok && i < options->feed_count; i++) {
        reading.first_found = import->info.feed_count;
        ok = visit_feeds(options->feeds[i], import, read_feed, &reading, error);
    }
    keys_free(&reading.runs);
    if (!ok || !check_modes(timetable, needs_planned, error))
        return false;
    for (Mode mode = 0; mode < MODES; mode++)
        name_left_out(timetable, mode, &import->summary);
    if (timetable->planned != 1U << MODE_BUS)
        remark(&import->summary,
               "The lines of `modes` are planned, counted and exported as buses.");
    choose_layover(import, timetable, options->layover);
    return true;
}
