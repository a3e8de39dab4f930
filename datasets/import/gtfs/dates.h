/* Days, counted from Monday 1 January 1900, and times of day in seconds. */
#pragma once

#include <stdbool.h>

enum { DAY_SECONDS = 24 * 3600, NO_DAY = -1 };

/* YYYYMMDD or YYYY-MM-DD, from 1900 on; else NO_DAY. */
int date_parse(const char *text);

/* As in "Monday 2024-03-18". */
const char *date_format(int day, char buffer[static 32]);

/* From 0 for Monday, by its name or the first three letters in any case; else -1. */
int weekday_parse(const char *text);

/* H:MM:SS or H:MM, which may be past 24:00; else -1. */
int time_parse(const char *text);
