#include <stdio.h>

#include "datasets/formats/city_builder.h"
#include "datasets/formats/number.h"
#include "datasets/formats/stop_index.h"
#include "datasets/import/zones/zone_file.h"
#include "datasets/import/zones/zones.h"

enum { MAX_SPREAD_ZONES = 200000 };

enum { ID, NAME, PEOPLE, JOBS, COLUMNS };
static const char *const USUAL_NAMES[COLUMNS] = {
    "id zone_id zone taz geoid dauid code", "name zone_name",
    "population people pop residents inhabitants", "jobs employment emp workplaces"};

typedef struct {
    char *id, *name;
    double amounts[COLUMNS];   /* of people and jobs */
    char group_marks[COLUMNS]; /* that may separate thousands in those; or 0 */
    Shape shape;
} Zone;

typedef struct {
    Grouping grouping;
    char example[16]; /* of a number that may be grouped */
} Marks;

typedef struct {
    Import *import;
    Keys *ids;
    ZoneCounts *further;
    int most;
    bool has[COLUMNS], modelled;
    Marks marks[COLUMNS][2]; /* for the point, and the comma */
    LIST(Zone) zones;
} Reader;

static void zone_free(Zone *zone) {
    shape_free(&zone->shape);
    free(zone->id);
    free(zone->name);
}

/* Whether 1.200 is a thousand and more shows only once the whole column is read. */
static bool read_amount(Reader *reader, Feature *feature, int column, Zone *zone, Error *error) {
    const char *text = feature->fields[column], *what = column == JOBS ? "jobs" : "population";
    Number number = {0};
    if (!text || !reader->modelled)
        return true;
    tally(&reader->import->summary, CHANGED, "blank counts of people or jobs, to 0", !*text, 0);
    bool read = !*text || number_parse(text, &number);
    if (!read) {
        number = (Number){0};
        read = number_parse_grouped(text, &number.value);
    }
    Marks *marks = &reader->marks[column][number.mark == ','];
    grouping_see(&marks->grouping, number.mark == ',' ? ',' : '.', text);
    if (number.may_group && !*marks->example)
        snprintf(marks->example, sizeof marks->example, "%s", text);
    zone->amounts[column] = number.value;
    zone->group_marks[column] = number.may_group ? number.mark : '\0';
    return (read && number.value >= 0 && number.value <= MAX_PAIR_TRIPS) ||
           feature_fail(feature, error, "the %s '%.40s' is not a number from 0 to %g", what, text,
                        MAX_PAIR_TRIPS);
}

static void settle_thousands(Reader *reader, int column, const Marks *marks, const char *path) {
    Grouping grouping = marks->grouping;
    const char *example = marks->example;
    Number number;
    if (!grouping_is_possible(grouping) || !number_parse(example, &number))
        return;
    bool grouped = grouping_is_likely(grouping);
    warning(&reader->import->summary,
            "%s: the %s '%s' is read as %.15g, and others like it likewise; if that is wrong, %s",
            path, column == JOBS ? "jobs" : "population", example,
            grouped ? round(1000 * number.value) : number.value,
            grouped ? "write one of them with a fourth decimal" : "drop the thousands separators");
    for (int i = 0; grouped && i < reader->zones.count; i++) {
        Zone *zone = &reader->zones.items[i];
        if (zone->group_marks[column] == number.mark)
            zone->amounts[column] = round(1000 * zone->amounts[column]);
    }
}

/* People and jobs come this way too, as they are not otherwise read if the demand is given. */
static void take_field(void *context, int place, int column, const char *name, const char *text) {
    Reader *reader = context;
    name = column == PEOPLE ? CENSUS_PEOPLE : column == JOBS ? CENSUS_JOBS : name;
    if (column < 0 || column == PEOPLE || column == JOBS)
        zone_counts_take(reader->further, reader->zones.count, place, name, text);
}

static bool check_shape(const Reader *reader, const Feature *feature, Error *error) {
    int dimension = feature->shape.dimension;
    if (dimension == 1)
        return feature_fail(feature, error, "this is a line, and zones are polygons or points");
    if (reader->zones.count && dimension != reader->zones.items[0].shape.dimension)
        return feature_fail(feature, error, "zones must be all polygons or all points");
    return reader->zones.count < reader->most ||
           feature_fail(feature, error, "there are more zones than the limit of %d; merge some",
                        reader->most);
}

static bool read_zone(void *context, Feature *feature, Error *error) {
    Reader *reader = context;
    if (!feature->shape.points.count) {
        tally(&reader->import->summary, DROPPED, "zones without a shape or a position", 1, 0);
        return true;
    }
    char number[32];
    snprintf(number, sizeof number, "%ld", feature->number);
    const char *id = feature->fields[ID] ? feature->fields[ID] : number;
    const char *name = feature->fields[NAME];
    Zone zone = {0};
    if (!check_shape(reader, feature, error) ||
        !read_amount(reader, feature, PEOPLE, &zone, error) ||
        !read_amount(reader, feature, JOBS, &zone, error))
        return false;
    if (id_fault(id))
        return feature_fail(feature, error, "%s", id_fault(id));
    if (add_id(reader->ids, id, reader->zones.count) != reader->zones.count)
        return feature_fail(feature, error, "another zone has the id '%s'; see `id`", id);
    for (int column = 0; column < COLUMNS; column++)
        reader->has[column] = feature->fields[column] != NULL;
    zone.id = format_text("%s", id);
    zone.name = name && *name ? format_text("%s", name) : NULL;
    zone.shape = shape_copy(&feature->shape);
    APPEND(reader->zones, zone);
    return true;
}

static bool read_file(Reader *reader, Gis *gis, const ZoneFile *options, Error *error) {
    const char *given[COLUMNS] = {options->id, options->name, options->people, options->jobs};
    char *names[COLUMNS];
    Column columns[COLUMNS];
    for (int c = 0; c < COLUMNS; c++) {
        names[c] = given[c] ? column_name(given[c]) : NULL;
        columns[c] = (Column){given[c] ? names[c] : USUAL_NAMES[c], !given[c]};
    }
    LayerRequest request = {
        options->path,          options->layer,          false, columns, COLUMNS, read_zone, reader,
        &reader->import->notes, .each_field = take_field};
    bool ok = read_zone_file(gis, &request, &reader->import->notes, error);
    for (int c = 0; c < COLUMNS; c++)
        free(names[c]);
    return ok;
}

/* A zone at 0, 0, or with its coordinates swapped, would be hours from the rest. At least half of
 * the zones stay. */
static void drop_strays(Reader *reader, const char *path) {
    const double least_metres = 200000, times_the_usual = 20;
    Zone *zones = reader->zones.items;
    Reals xs = {0}, ys = {0};
    for (int i = 0; i < reader->zones.count; i++) {
        APPEND(xs, remainder(zones[i].shape.centre.x - zones[0].shape.centre.x, 360));
        APPEND(ys, zones[i].shape.centre.y);
    }
    Point middle = {zones[0].shape.centre.x + median(&xs), median(&ys)};
    for (int i = 0; i < xs.count; i++)
        xs.items[i] = metres_between_degrees(zones[i].shape.centre, middle);
    double farthest = fmax(least_metres, times_the_usual * median(&xs));
    int kept = 0;
    keys_free(reader->ids);
    for (int i = 0; i < reader->zones.count; i++) {
        Point centre = zones[i].shape.centre;
        double metres = metres_between_degrees(centre, middle);
        if (metres <= farthest) {
            add_id(reader->ids, zones[i].id, kept);
            zone_counts_move(reader->further, i, kept);
            zones[kept++] = zones[i];
            continue;
        }
        tally_and_warn(&reader->import->summary, DROPPED, "zones far from all the others",
                       "%s: zone '%s' is at latitude %.5f and longitude %.5f, %.0f km from the "
                       "others, and is left out",
                       path, zones[i].id, centre.y, centre.x, metres / 1000);
        zone_free(&zones[i]);
    }
    reader->zones.count = kept;
    free(xs.items);
    free(ys.items);
}

static double *amounts_of(const Reader *reader, int column) {
    double *amounts = reader->has[column] ? NEW(double, reader->zones.count) : NULL;
    for (int zone = 0; amounts && zone < reader->zones.count; zone++)
        amounts[zone] = reader->zones.items[zone].amounts[column];
    return amounts;
}

/* Takes the polygons over from the reader. */
static Areas lay_out(Reader *reader, bool plane, const Map *map) {
    int count = reader->zones.count;
    Areas areas = {.count = count, .centres = NEW(Point, count), .reach = NEW(double, count)};
    for (int zone = 0; zone < count; zone++)
        areas.centres[zone] = reader->zones.items[zone].shape.centre;
    if (!plane)
        areas.map = map ? *map : map_around(areas.centres, count);
    for (int zone = 0; zone < count; zone++)
        areas.centres[zone] = map_metres(areas.map, areas.centres[zone]);
    if (reader->zones.items[0].shape.dimension == 0)
        return areas;
    areas.polygons = NEW(Shape, count);
    areas.boxes = NEW(Box, count);
    for (int zone = 0; zone < count; zone++) {
        Shape *polygon = &areas.polygons[zone];
        *polygon = reader->zones.items[zone].shape;
        reader->zones.items[zone].shape = (Shape){0};
        for (int i = 0; i < polygon->points.count; i++)
            polygon->points.items[i] = map_metres(areas.map, polygon->points.items[i]);
        areas.boxes[zone] = box_around(polygon->points.items, polygon->points.count);
    }
    return areas;
}

static bool check_zones(const Reader *reader, const char *path, const DemandOptions *demand,
                        bool as_stops, Error *error) {
    if (reader->zones.count < (as_stops ? 2 : 1))
        return fail_at(error, path, 0,
                       as_stops ? "a city needs at least two zones" : "there are no zones");
    if (!reader->has[ID] && demand->table)
        return fail_at(error, path, 0,
                       "`demand` needs the zones' ids: name their column with `id`");
    if (!reader->has[ID] && as_stops)
        note_at(&reader->import->notes, path, 0, "no ids (see `id`), so zones count from 1");
    return true;
}

bool zones_read(Zones *zones, Import *import, Gis *gis, const ZoneFile *file,
                const DemandOptions *demand, const Map *map, Error *error) {
    Reader reader = {.import = import,
                     .ids = &zones->numbers,
                     .further = &zones->further,
                     .most = map ? MAX_SPREAD_ZONES : MAX_CITY_STOPS,
                     .modelled = !demand->table && !demand->survey};
    bool ok = read_file(&reader, gis, file, error) &&
              check_zones(&reader, file->path, demand, !map, error);
    if (ok) {
        for (int column = PEOPLE; column <= JOBS; column++)
            for (int mark = 0; mark < 2; mark++)
                settle_thousands(&reader, column, &reader.marks[column][mark], file->path);
        if (!map && !gis->plane)
            drop_strays(&reader, file->path);
        zones->ids = NEW(char *, reader.zones.count);
        zones->names = NEW(char *, reader.zones.count);
        zones->areas = lay_out(&reader, gis->plane, map);
        zones->people = amounts_of(&reader, PEOPLE);
        zones->jobs = amounts_of(&reader, JOBS);
    }
    for (int i = 0; i < reader.zones.count; i++) {
        Zone *zone = &reader.zones.items[i];
        shape_free(&zone->shape);
        if (ok) {
            zones->ids[i] = zone->id;
            zones->names[i] = zone->name;
        } else {
            free(zone->id);
            free(zone->name);
        }
    }
    free(reader.zones.items);
    return ok;
}

void zones_free(Zones *zones) {
    for (int zone = 0; zone < zones->areas.count; zone++) {
        free(zones->ids[zone]);
        free(zones->names[zone]);
    }
    areas_free(&zones->areas);
    keys_free(&zones->numbers);
    zone_counts_free(&zones->further);
    free(zones->ids);
    free(zones->names);
    free(zones->people);
    free(zones->jobs);
}
