/* The days on which a feed's services run. */
#pragma once

#include "datasets/import/gtfs/feed.h"
#include "datasets/import/keys.h"

typedef struct {
    int weekdays; /* a bit each, from Monday */
    int first_day, last_day;
    double trips; /* for the caller to count, before a day is chosen */
} ServiceDays;

/* All zeros is empty. */
typedef struct {
    Keys ids; /* to services */
    LIST(ServiceDays) services;
    Keys exceptions; /* from a service and a day, to 1 if it runs then and 0 if not */
    struct {
        int first, last;
    } span; /* of every day named */
} Calendar;

/* From calendar.txt and calendar_dates.txt, either or both of which may be missing. */
bool calendar_read(Calendar *calendar, Feed *feed, Error *error);
void calendar_free(Calendar *calendar);

bool calendar_runs(const Calendar *calendar, int service, int day);

/* A day of ordinary service, on that weekday or with -1 on a working day if there is one.
 * NO_DAY if there is none. Today's date plays no part, so an expired feed serves as well. */
int calendar_typical_day(const Calendar *calendar, int weekday);
