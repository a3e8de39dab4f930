#include "datasets/import/gtfs/modes.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

const ModeFacts MODE_FACTS[MODES] = {
    [MODE_BUS] = {"bus", NULL, 150},
    [MODE_TRAM] = {"tram", NULL, 150},
    [MODE_SUBWAY] = {"subway", NULL, 200},
    [MODE_RAIL] = {"rail", NULL, 450},
    [MODE_FERRY] = {"ferry", NULL, 150},
    [MODE_CABLE_TRAM] = {"cable_tram", NULL, 150},
    [MODE_AERIAL_LIFT] = {"aerial_lift", NULL, 150},
    [MODE_FUNICULAR] = {"funicular", NULL, 150},
    [MODE_MONORAIL] = {"monorail", NULL, 450},
    [MODE_OTHER] = {"other", NULL, 1200},
    [MODE_SCHOOL] = {"school", "school bus lines", 150},
    [MODE_REPLACEMENT] = {"replacement", "rail-replacement bus lines", 150},
    [MODE_ON_DEMAND] = {"on_demand", "lines with trips that must be booked", 150},
    [MODE_SIGHTSEEING] = {"sightseeing", "sightseeing bus lines", 150},
    [MODE_TAXI] = {"taxi", "taxi lines", 150},
};

/* The basic types, and the extended ones. The first range that holds a type counts. Coaches and
 * trolleybuses are buses, and so are school buses that take the public (713). */
Mode mode_of_route_type(int type) {
    static const struct {
        int first, last;
        Mode mode;
    } types[] = {
        {0, 0, MODE_TRAM},
        {1, 1, MODE_SUBWAY},
        {2, 2, MODE_RAIL},
        {3, 3, MODE_BUS},
        {4, 4, MODE_FERRY},
        {5, 5, MODE_CABLE_TRAM},
        {6, 6, MODE_AERIAL_LIFT},
        {7, 7, MODE_FUNICULAR},
        {11, 11, MODE_BUS},
        {12, 12, MODE_MONORAIL},
        {100, 199, MODE_RAIL},
        {200, 299, MODE_BUS},
        {300, 399, MODE_RAIL},
        {405, 405, MODE_MONORAIL},
        {400, 699, MODE_SUBWAY},
        {707, 709, MODE_ON_DEMAND},
        {710, 710, MODE_SIGHTSEEING},
        {712, 712, MODE_SCHOOL},
        {714, 714, MODE_REPLACEMENT},
        {715, 715, MODE_ON_DEMAND},
        {717, 717, MODE_TAXI},
        {700, 899, MODE_BUS},
        {900, 999, MODE_TRAM},
        {1000, 1099, MODE_FERRY},
        {1200, 1299, MODE_FERRY},
        {1300, 1399, MODE_AERIAL_LIFT},
        {1400, 1499, MODE_FUNICULAR},
        {1500, 1599, MODE_TAXI},
    };
    for (int i = 0; i < COUNT_OF(types); i++)
        if (type >= types[i].first && type <= types[i].last)
            return types[i].mode;
    return MODE_OTHER;
}

static bool is_word(const char *text, size_t length, const char *name) {
    for (size_t i = 0; i < length; i++)
        if ((text[i] == '-' ? '_' : tolower((unsigned char)text[i])) != name[i])
            return false;
    return !name[length];
}

/* MODES for an unknown name. */
static Mode mode_named(const char *text, size_t length) {
    Mode mode = 0;
    while (mode < MODES && !is_word(text, length, MODE_FACTS[mode].name))
        mode++;
    return is_word(text, length, "metro")   ? MODE_SUBWAY
           : is_word(text, length, "train") ? MODE_RAIL
                                            : mode;
}

bool modes_parse(const char *text, ModeSet *modes, Error *error) {
    *modes = text ? 0 : 1U << MODE_BUS;
    for (const char *at = text; at && (*at || !*modes);) {
        size_t length = strcspn(at, ", ");
        Mode mode = mode_named(at, length);
        if (mode == MODES) {
            char *all = modes_format((1U << MODES) - 1);
            fail_input(error, "`modes` has no '%.*s'; choose from %s", (int)length, at, all);
            free(all);
            return false;
        }
        *modes |= 1U << mode;
        at += length + strspn(at + length, ", ");
    }
    return true;
}

char *modes_format(ModeSet modes) {
    char text[MODES * 16] = "", *end = text;
    for (Mode mode = 0; mode < MODES; mode++)
        if (modes_have(modes, mode))
            end = stpcpy(stpcpy(end, end > text ? "," : ""), MODE_FACTS[mode].name);
    return format_text("%s", text);
}
