/* The kinds of service in a feed, and what an import does with each. */
#pragma once

#include "base/error.h"

typedef enum {
    MODE_BUS,
    MODE_TRAM,
    MODE_SUBWAY,
    MODE_RAIL,
    MODE_FERRY,
    MODE_CABLE_TRAM,
    MODE_AERIAL_LIFT,
    MODE_FUNICULAR,
    MODE_MONORAIL,
    MODE_OTHER,
    /* From here on, not everyone can turn up and ride. */
    MODE_SCHOOL,
    MODE_REPLACEMENT,
    MODE_ON_DEMAND,
    MODE_SIGHTSEEING,
    MODE_TAXI,
    MODES
} Mode;

typedef unsigned ModeSet; /* a bit for each */

typedef struct {
    const char *name; /* as `modes` takes it */
    const char
        *left_out;  /* for the summary; NULL if its lines stay as fixed ones when not planned */
    double fastest; /* km/h in a straight line, above which a timetable is wrong */
} ModeFacts;

extern const ModeFacts MODE_FACTS[MODES];

Mode mode_of_route_type(int type);

/* Names with commas between. NULL is for buses. */
bool modes_parse(const char *text, ModeSet *modes, Error *error);

/* Likewise; to be freed. */
char *modes_format(ModeSet modes);

static inline bool modes_have(ModeSet modes, Mode mode) {
    return modes >> mode & 1;
}

static inline bool mode_is_left_out(ModeSet planned, Mode mode) {
    return !modes_have(planned, mode) && MODE_FACTS[mode].left_out;
}

static inline bool mode_is_on_roads(Mode mode) {
    return mode == MODE_BUS || mode >= MODE_SCHOOL;
}
