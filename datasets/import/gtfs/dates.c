#include "datasets/import/gtfs/dates.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <time.h>

enum { DAYS_BEFORE_1970 = 25567 };

static const char *const WEEKDAYS[] = {"Monday", "Tuesday",  "Wednesday", "Thursday",
                                       "Friday", "Saturday", "Sunday"};

/* Moves past `least` to `most` digits and returns their value, or -1. */
static int take_digits(const char **text, int least, int most) {
    int value = 0, count = 0;
    for (; count < most && isdigit((unsigned char)**text); count++)
        value = 10 * value + *(*text)++ - '0';
    return count < least ? -1 : value;
}

static bool take_mark(const char **text, char mark) {
    bool found = **text == mark;
    *text += found;
    return found;
}

int date_parse(const char *text) {
    int year = take_digits(&text, 4, 4);
    take_mark(&text, '-');
    int month = take_digits(&text, 2, 2);
    take_mark(&text, '-');
    int day = take_digits(&text, 2, 2);
    text += strcmp(text, ".0") == 0 ? 2 : 0; /* from a tool that took it for a number */
    struct tm date = {.tm_year = year - 1900, .tm_mon = month - 1, .tm_mday = day};
    time_t seconds = timegm(&date); /* which moves a day that does not exist to another month */
    if (*text || year < 1900 || date.tm_mon != month - 1 || date.tm_mday != day)
        return NO_DAY;
    return (int)(seconds / DAY_SECONDS) + DAYS_BEFORE_1970;
}

const char *date_format(int day, char buffer[static 32]) {
    time_t seconds = (time_t)(day - DAYS_BEFORE_1970) * DAY_SECONDS;
    struct tm date;
    int length = snprintf(buffer, 32, "%s ", WEEKDAYS[day % 7]);
    strftime(buffer + length, 32 - (size_t)length, "%Y-%m-%d", gmtime_r(&seconds, &date));
    return buffer;
}

int weekday_parse(const char *text) {
    for (int weekday = 0; weekday < 7; weekday++)
        if (strlen(text) >= 3 && strncasecmp(text, WEEKDAYS[weekday], strlen(text)) == 0)
            return weekday;
    return -1;
}

int time_parse(const char *text) {
    int hours = take_digits(&text, 1, 3);
    int minutes = take_mark(&text, ':') ? take_digits(&text, 2, 2) : -1;
    int seconds = take_mark(&text, ':') ? take_digits(&text, 2, 2) : 0;
    if (*text || hours < 0 || minutes < 0 || minutes > 59 || seconds < 0 || seconds > 59)
        return -1;
    return 3600 * hours + 60 * minutes + seconds;
}
