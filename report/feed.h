/* What a GTFS feed must say that a network does not. */
#pragma once

#include "transit/model/city.h"

/* As users type them. The last two may be NULL. */
typedef struct {
    const char *agency, *agency_url;
    const char *hours;      /* such as 06:00-22:00 */
    const char *timezone;   /* else the whole hours that the longitude gives */
    const char *start_date; /* such as 2030-09-01, else today */
} FeedRequest;

typedef struct {
    const char *agency, *url;
    char timezone[64];
    int opens, closes;        /* seconds after midnight */
    int start_date, end_date; /* as YYYYMMDD, and a year apart */
} Feed;

/* Fails, as bad input, on a value that would make the feed invalid. */
bool feed_settle(Feed *feed, const FeedRequest *request, const City *city, Error *error);
