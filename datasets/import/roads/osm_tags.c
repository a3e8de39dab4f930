#include "datasets/import/roads/osm_tags.h"

#include <string.h>
#include <strings.h>

/* From BUS to ACCESS, each tag of access gives way to those before it. */
enum {
    HIGHWAY,
    ONEWAY,
    JUNCTION,
    FOOT,
    BUS,
    PSV,
    MOTOR_VEHICLE,
    VEHICLE,
    ACCESS,
    ONEWAY_BUS,
    ONEWAY_PSV,
    BUSWAY,
    BUSWAY_LEFT,
    BUSWAY_RIGHT,
    BUSWAY_BOTH,
    LANES_BUS_BACKWARD,
    LANES_PSV_BACKWARD,
    OTHER_TAGS
};
_Static_assert(OTHER_TAGS + 1 == ROAD_COLUMN_COUNT, "a column for each");

const Column ROAD_COLUMNS[] = {{"highway fclass", true},
                               {"oneway", true},
                               {"junction", true},
                               {"foot", true},
                               {"bus", true},
                               {"psv", true},
                               {"motor_vehicle", true},
                               {"vehicle", true},
                               {"access", true},
                               {"oneway_bus", true},
                               {"oneway_psv", true},
                               {"busway", true},
                               {"busway_left", true},
                               {"busway_right", true},
                               {"busway_both", true},
                               {"lanes_bus_backward", true},
                               {"lanes_psv_backward", true},
                               {"other_tags", true}};
static const char *const TAGS[OTHER_TAGS] = {"highway",
                                             "oneway",
                                             "junction",
                                             "foot",
                                             "bus",
                                             "psv",
                                             "motor_vehicle",
                                             "vehicle",
                                             "access",
                                             "oneway:bus",
                                             "oneway:psv",
                                             "busway",
                                             "busway:left",
                                             "busway:right",
                                             "busway:both",
                                             "lanes:bus:backward",
                                             "lanes:psv:backward"};

#define ALLOWED "yes designated permissive official"
#define FORBIDDEN "no private agricultural forestry emergency military delivery"

/* The value, which ends at a quote if it is one of the "tag"=>"value" in other_tags. */
static const char *value_of(const Feature *feature, int tag) {
    const char *own = feature->fields[tag], *others = feature->fields[OTHER_TAGS];
    size_t length = strlen(TAGS[tag]);
    for (const char *at = others; !own && at && (at = strstr(at, TAGS[tag])); at++)
        if (at > others && at[-1] == '"' && strncmp(at + length, "\"=>\"", 4) == 0)
            return at + length + 4;
    return own ? own : "";
}

/* Is the value among the words? */
static bool tag_is(const Feature *feature, int tag, const char *words) {
    const char *value = value_of(feature, tag);
    for (size_t length; *value && *words; words += length + (words[length] == ' ')) {
        length = strcspn(words, " ");
        if (length == strcspn(value, "\"") && strncasecmp(value, words, length) == 0)
            return true;
    }
    return false;
}

/* In OpenStreetMap a line is a road only if it says so. In another layer it is one by default. */
static bool is_a_way(const Feature *feature) {
    if (feature->fields[OTHER_TAGS] && feature->fields[HIGHWAY] && !*feature->fields[HIGHWAY])
        return false;
    return feature->shape.dimension == 1 &&
           !tag_is(feature, HIGHWAY, "proposed construction abandoned raceway");
}

bool road_takes_walkers(const Feature *feature) {
    if (!is_a_way(feature))
        return false;
    if (tag_is(feature, FOOT, ALLOWED))
        return true;
    return !tag_is(feature, FOOT, "no private") && !tag_is(feature, ACCESS, "no private") &&
           !tag_is(feature, HIGHWAY, "motorway motorway_link busway bus_guideway");
}

/* The grades of tracks are Geofabrik's. */
bool road_takes_buses(const Feature *feature) {
    if (!is_a_way(feature) ||
        tag_is(feature, HIGHWAY,
               "footway path steps cycleway bridleway corridor platform elevator via_ferrata track "
               "track_grade1 track_grade2 track_grade3 track_grade4 track_grade5"))
        return false;
    for (int tag = BUS; tag <= PSV; tag++)
        if (tag_is(feature, tag, ALLOWED " " FORBIDDEN))
            return tag_is(feature, tag, ALLOWED);
    if (tag_is(feature, HIGHWAY, "busway bus_guideway service pedestrian"))
        return tag_is(feature, HIGHWAY, "busway bus_guideway");
    for (int tag = MOTOR_VEHICLE; tag <= ACCESS; tag++)
        if (tag_is(feature, tag, ALLOWED " destination " FORBIDDEN))
            return !tag_is(feature, tag, FORBIDDEN);
    return true;
}

/* False if the tag does not say. F, T and B are Geofabrik's. */
static bool read_direction(const Feature *feature, int tag, int *direction) {
    *direction = tag_is(feature, tag, "yes 1 true F FT") - tag_is(feature, tag, "-1 reverse T TF");
    return *direction || tag_is(feature, tag, "no 0 false B");
}

static bool has_contraflow_lane(const Feature *feature) {
    for (int tag = BUSWAY; tag <= BUSWAY_BOTH; tag++)
        if (tag_is(feature, tag, "opposite_lane opposite"))
            return true;
    return tag_is(feature, LANES_BUS_BACKWARD, "1 2") || tag_is(feature, LANES_PSV_BACKWARD, "1 2");
}

int road_direction(const Feature *feature) {
    int direction;
    if (read_direction(feature, ONEWAY_BUS, &direction) ||
        read_direction(feature, ONEWAY_PSV, &direction))
        return direction;
    if (!read_direction(feature, ONEWAY, &direction))
        direction = tag_is(feature, HIGHWAY, "motorway") ||
                    tag_is(feature, JUNCTION, "roundabout circular");
    return direction && has_contraflow_lane(feature) ? 0 : direction;
}
