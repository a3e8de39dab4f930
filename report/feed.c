#include "report/feed.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/file.h"
#include "base/memory.h"

#define ZONE_FOLDER "/usr/share/zoneinfo"

/* Takes from `least` to `most` digits and then the character `end`. -1 if the text is otherwise. */
static int take_number(const char **text, size_t least, size_t most, char end) {
    size_t digits = strspn(*text, "0123456789");
    if (digits < least || digits > most || (*text)[digits] != end)
        return -1;
    int number = (int)strtol(*text, NULL, 10);
    *text += digits + (end != '\0');
    return number;
}

static int take_time(const char **text, char end) {
    int hours = take_number(text, 1, 2, ':'), minutes = take_number(text, 2, 2, end);
    return hours < 0 || minutes < 0 || minutes > 59 ? -1 : 3600 * hours + 60 * minutes;
}

static bool settle_hours(Feed *feed, const char *hours, Error *error) {
    const char *text = hours;
    feed->opens = take_time(&text, '-');
    feed->closes = take_time(&text, '\0');
    if (feed->opens >= 0 && feed->opens < 24 * 3600 && feed->closes > feed->opens &&
        feed->closes <= feed->opens + 24 * 3600)
        return true;
    return fail_input(error,
                      "`hours` takes two times at most a day apart, such as 06:00-22:00, or "
                      "05:00-25:30 to run past midnight; not '%s'",
                      hours);
}

static int date_number(struct tm day) {
    timegm(&day); /* carries days over into months and years */
    return (1900 + day.tm_year) * 10000 + (day.tm_mon + 1) * 100 + day.tm_mday;
}

static bool settle_dates(Feed *feed, const char *start, Error *error) {
    struct tm day = {0};
    if (start) {
        const char *text = start;
        int year = take_number(&text, 4, 4, '-'), month = take_number(&text, 2, 2, '-');
        int date = take_number(&text, 2, 2, '\0');
        day = (struct tm){.tm_year = year - 1900, .tm_mon = month - 1, .tm_mday = date};
        if (year < 1900 || year > 9000 || date_number(day) != year * 10000 + month * 100 + date)
            return fail_input(error, "`start_date` takes a date such as 2030-09-01, not '%s'",
                              start);
    } else {
        localtime_r(&(time_t){time(NULL)}, &day);
    }
    feed->start_date = date_number(day);
    day.tm_year++;
    day.tm_mday--;
    feed->end_date = date_number(day);
    return true;
}

/* Without the system's list of zones, only the form of the name can be checked. */
static bool is_timezone(const char *name) {
    for (const char *at = name; *at; at++)
        if (!isalnum((unsigned char)*at) && !strchr("/_+-", *at))
            return false;
    if (!isupper((unsigned char)*name))
        return false;
    if (!file_exists(ZONE_FOLDER "/Etc/GMT"))
        return true;
    char *path = format_text(ZONE_FOLDER "/%s", name);
    size_t size;
    char *bytes = file_read(path, 1 << 20, &size, &(Error){0});
    bool known = bytes && strncmp(bytes, "TZif", 4) == 0;
    free(bytes);
    free(path);
    return known;
}

static bool settle_timezone(Feed *feed, const char *name, const City *city, Error *error) {
    if (!name) {
        int hours_west = (int)lround(-city->positions[0].x / 15); /* as these zones count */
        snprintf(feed->timezone, sizeof feed->timezone, hours_west ? "Etc/GMT%+d" : "Etc/GMT",
                 hours_west);
        return true;
    }
    if (strlen(name) >= sizeof feed->timezone || !is_timezone(name))
        return fail_input(error, "`timezone` takes a name such as America/Toronto, not '%s'", name);
    snprintf(feed->timezone, sizeof feed->timezone, "%s", name);
    return true;
}

static bool is_url(const char *url) {
    size_t scheme = strncmp(url, "https://", 8) == 0 ? 8 : strncmp(url, "http://", 7) == 0 ? 7 : 0;
    for (const char *at = url; *at; at++)
        if (!isgraph((unsigned char)*at) || strchr("\"<>\\", *at))
            return false;
    return scheme > 0 && isalnum((unsigned char)url[scheme]) &&
           memchr(url + scheme, '.', strcspn(url + scheme, "/"));
}

bool feed_settle(Feed *feed, const FeedRequest *request, const City *city, Error *error) {
    *feed = (Feed){.agency = request->agency, .url = request->agency_url};
    if (!feed->agency[strspn(feed->agency, " \t\r\n")])
        return fail_input(error, "`agency` needs a name");
    if (!is_url(feed->url))
        return fail_input(error,
                          "`agency_url` takes an address such as https://example.com, not '%s'",
                          feed->url);
    return settle_hours(feed, request->hours, error) &&
           settle_dates(feed, request->start_date, error) &&
           settle_timezone(feed, request->timezone, city, error);
}
