#include "datasets/import/gtfs/calendar.h"

#include <limits.h>

#include "datasets/import/gtfs/dates.h"

enum { SERVICE, START, END, MONDAY };
static const Column WEEK_COLUMNS[] = {
    {"service_id", false}, {"start_date", false}, {"end_date", false}, {"monday", false},
    {"tuesday", false},    {"wednesday", false},  {"thursday", false}, {"friday", false},
    {"saturday", false},   {"sunday", false}};

enum { DATE = 1, EXCEPTION };
static const Column DATE_COLUMNS[] = {
    {"service_id", false}, {"date", false}, {"exception_type", false}};

typedef struct {
    int service, day;
} Exception;

typedef struct {
    Calendar *calendar;
    Summary *summary;
} Reader;

static bool read_day(Calendar *calendar, const Table *table, int column, int *day, Error *error) {
    *day = date_parse(table_text(table, column));
    if (*day == NO_DAY)
        return table_fail(table, error, "'%.40s' is not a date; write it like 20240318",
                          table_text(table, column));
    calendar->span.first = min_int(calendar->span.first, *day);
    calendar->span.last = max_int(calendar->span.last, *day);
    return true;
}

static bool read_week(void *context, Table *table, Error *error) {
    const Reader *reader = context;
    Calendar *calendar = reader->calendar;
    ServiceDays days = {0};
    if (!read_day(calendar, table, START, &days.first_day, error) ||
        !read_day(calendar, table, END, &days.last_day, error))
        return false;
    for (int weekday = 0, runs; weekday < 7; weekday++) {
        int column = MONDAY + weekday;
        if (!read_whole(table, column, WEEK_COLUMNS[column].names, 0, 1, &runs, error))
            return false;
        days.weekdays |= runs << weekday;
    }
    int next = calendar->services.count;
    if (add_id(&calendar->ids, table_text(table, SERVICE), next) != next)
        return skip_row(reader->summary, table, "rows that repeat a service's id", 0);
    APPEND(calendar->services, days);
    return true;
}

static bool read_exception(void *context, Table *table, Error *error) {
    Calendar *calendar = ((Reader *)context)->calendar;
    Exception exception;
    int type, next = calendar->services.count;
    if (!read_day(calendar, table, DATE, &exception.day, error) ||
        !read_whole(table, EXCEPTION, "exception_type", 1, 2, &type, error))
        return false;
    exception.service = add_id(&calendar->ids, table_text(table, SERVICE), next);
    if (exception.service == next)
        APPEND(calendar->services, (ServiceDays){0});
    keys_add(&calendar->exceptions, &exception, sizeof exception, type == 1);
    return true;
}

bool calendar_read(Calendar *calendar, Feed *feed, Error *error) {
    Reader reader = {calendar, &feed->import->summary};
    FeedFile weeks = {"calendar.txt", WEEK_COLUMNS, COUNT_OF(WEEK_COLUMNS), read_week, true};
    FeedFile dates = {"calendar_dates.txt", DATE_COLUMNS, COUNT_OF(DATE_COLUMNS), read_exception,
                      true};
    calendar->span.first = INT_MAX;
    return feed_read(feed, weeks, &reader, error) && feed_read(feed, dates, &reader, error);
}

void calendar_free(Calendar *calendar) {
    keys_free(&calendar->ids);
    keys_free(&calendar->exceptions);
    free(calendar->services.items);
}

static bool falls_on(int weekdays, int day) {
    return weekdays >> ((unsigned)day % 7) & 1;
}

static bool runs_by_the_week(ServiceDays days, int day) {
    return day >= days.first_day && day <= days.last_day && falls_on(days.weekdays, day);
}

bool calendar_runs(const Calendar *calendar, int service, int day) {
    int runs = keys_find(&calendar->exceptions, &(Exception){service, day}, sizeof(Exception));
    return runs < 0 ? runs_by_the_week(calendar->services.items[service], day) : runs;
}

/* From the span's first day. Each service marks where it begins and ends on each of its weekdays,
 * and the marks are summed a week at a time, as a calendar may run to the year 9999. */
static double *count_trips_by_day(const Calendar *calendar, int days) {
    double *trips = NEW(double, days + 7);
    int first = calendar->span.first;
    for (int s = 0; s < calendar->services.count; s++) {
        ServiceDays service = calendar->services.items[s];
        for (int day = service.first_day; day < service.first_day + 7; day++)
            if (runs_by_the_week(service, day)) {
                trips[day - first] += service.trips;
                trips[day + 7 * ((service.last_day - day) / 7 + 1) - first] -= service.trips;
            }
    }
    for (int at = 7; at < days; at++)
        trips[at] += trips[at - 7];
    for (size_t slot = 0; slot < calendar->exceptions.slots; slot++) {
        const Key *key = &calendar->exceptions.keys[slot];
        Exception exception;
        if (!key->bytes)
            continue;
        memcpy(&exception, key->bytes, sizeof exception);
        ServiceDays service = calendar->services.items[exception.service];
        trips[exception.day - first] +=
            (key->number - runs_by_the_week(service, exception.day)) * service.trips;
    }
    return trips;
}

/* The median of the days with at least half the busiest one's trips: no holiday, and no gala. */
static int median_day(const double *trips, int first, int days, int weekdays) {
    double most = 0;
    for (int at = 0; at < days; at++)
        if (falls_on(weekdays, first + at) && trips[at] > most)
            most = trips[at];
    Reals usual = {0};
    for (int at = 0; most > 0 && at < days; at++)
        if (falls_on(weekdays, first + at) && 2 * trips[at] >= most)
            APPEND(usual, trips[at]);
    double wanted = usual.count ? median(&usual) : 0;
    free(usual.items);
    int best = -1;
    for (int at = 0; most > 0 && at < days; at++)
        if (falls_on(weekdays, first + at) && trips[at] >= wanted &&
            (best < 0 || trips[at] < trips[best]))
            best = at;
    return best < 0 ? NO_DAY : first + best;
}

int calendar_typical_day(const Calendar *calendar, int weekday) {
    enum { WORKING_DAYS = 0x1f, ANY_DAY = 0x7f };
    int first = calendar->span.first, days = calendar->span.last - first + 1;
    double *trips = count_trips_by_day(calendar, days);
    int day = median_day(trips, first, days, weekday < 0 ? WORKING_DAYS : 1 << weekday);
    if (day == NO_DAY && weekday < 0)
        day = median_day(trips, first, days, ANY_DAY);
    free(trips);
    return day;
}
