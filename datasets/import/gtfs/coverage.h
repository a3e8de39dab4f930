/* The part of a window that a feed's departures cover, over which headways are worked out. */
#pragma once

typedef struct {
    int from, to; /* seconds; `to` is 0 for the whole of the day's service */
} Window;

enum { COVERAGE_MINUTES = 3 * 24 * 60 };

/* `departures` counts those in each minute from midnight, and has some. The result is the window
 * itself unless it begins or ends with a long time in which nothing leaves. */
Window covered_part(Window window, const double departures[static COVERAGE_MINUTES]);
