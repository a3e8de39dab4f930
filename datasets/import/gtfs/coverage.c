#include "datasets/import/gtfs/coverage.h"

#include <math.h>

#include "base/memory.h"

enum {
    SHORT_GAP_MINUTES = 30,
    MANY_DEPARTURES = 100, /* enough for percentiles */
};

static const double TAIL = 0.05;

/* The minute by which that many departures have left. */
static int minute_of(const double *departures, double count) {
    int minute = 0;
    double sum = departures[0];
    while (sum < count)
        sum += departures[++minute];
    return minute;
}

Window covered_part(Window window, const double departures[static COVERAGE_MINUTES]) {
    int first = -1, last = -1, gaps = 0, longest = SHORT_GAP_MINUTES;
    double total = 0;
    for (int minute = 0; minute < COVERAGE_MINUTES; minute++) {
        if (departures[minute] == 0)
            continue;
        gaps += first >= 0;
        longest = first >= 0 ? max_int(longest, minute - last) : longest;
        first = first >= 0 ? first : minute;
        last = minute;
        total += departures[minute];
    }
    int from = first, to = last + (gaps ? (int)lround((double)(last - first) / gaps) : 0);

    /* A feed that was cut from a longer one has ragged ends, so its middle sets the rate. */
    if (total >= MANY_DEPARTURES) {
        int early = minute_of(departures, TAIL * total);
        int late = minute_of(departures, (1 - TAIL) * total) + 1;
        int tail = (int)lround((late - early) * TAIL / (1 - 2 * TAIL));
        bool ragged = max_int(early - tail - first, last - late - tail) > SHORT_GAP_MINUTES;
        from = ragged ? max_int(from, early - tail) : from;
        to = ragged ? min_int(to, late + tail) : to;
    }
    to = max_int(to, from + 60);
    if (!window.to)
        return (Window){60 * from, 60 * to};
    int opens = window.from / 60, closes = (window.to + 59) / 60;
    to = closes - last > longest ? min_int(to, closes) : closes;
    from = first - opens > longest ? max_int(min_int(from, to - 60), opens) : opens;
    return (Window){60 * from, 60 * to};
}
