#include "datasets/import/gtfs/read_feeds.h"

#include <libgen.h>
#include <math.h>
#include <stdio.h>

#include "datasets/import/gtfs/dates.h"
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

static void tally_idle_lines(FeedReader *reader, int first_pattern) {
    const Timetable *timetable = reader->timetable;
    bool *runs = NEW(bool, timetable->lines.count);
    int idle = timetable->lines.count - reader->first_line;
    for (int p = first_pattern; p < timetable->patterns.count; p++) {
        idle -= !runs[timetable->patterns.items[p].line];
        runs[timetable->patterns.items[p].line] = true;
    }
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
    if (taken.departures == 0)
        return fail_at(error, reader->feed.path, 0, "no usable trip leaves %s on %s", hours, date);
    remark(reader->summary, "%s: took the %.0f departures %s on %s.", reader->feed.path,
           taken.departures, hours, date);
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
    feed_close(&reader->feed);
    keys_free(&reader->stop_ids);
    keys_free(&reader->route_ids);
    keys_free(&reader->line_keys);
    keys_free(&reader->block_ids);
    keys_free(&reader->trip_ids);
    calendar_free(&reader->calendar);
    free(reader->trips.items);
    free(reader->departures.items);
    free(reader->times.items);
}

bool timetable_read(Timetable *timetable, const TimetableOptions *options, Import *import,
                    Error *error) {
    Window window = DAYTIME;
    if (options->day && date_parse(options->day) == NO_DAY && weekday_parse(options->day) < 0)
        return fail_input(error, "`day` takes a date such as 2024-03-18 or a weekday, not '%s'",
                          options->day);
    if (options->feed_count > MAX_FEEDS)
        return fail_input(error, "an import takes at most %d feeds", MAX_FEEDS);
    bool ok = !options->window || parse_window(options->window, &window, error);
    for (int i = 0, day; ok && i < options->feed_count; i++) {
        FeedReader reader = {.timetable = timetable,
                             .summary = &import->summary,
                             .number = i,
                             .first_line = timetable->lines.count};
        ok = feed_open(&reader.feed, options->feeds[i], import, error) &&
             read_stops(&reader, error) && read_trips_of_feed(&reader, error) &&
             choose_day(&reader, options->day, &day, error) && read_stop_times(&reader, error) &&
             take_window(&reader, day, window, options->window != NULL, error);
        reader_free(&reader);
    }
    if (ok)
        choose_layover(import, timetable, options->layover);
    return ok;
}
