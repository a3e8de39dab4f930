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
    double amounts[COLUMNS]; /* of people and jobs */
    Shape shape;
} Zone;

typedef struct {
    Import *import;
    Keys *ids;
    int most;
    bool has[COLUMNS], modelled;
    LIST(Zone) zones;
} Reader;

static bool read_amount(Reader *reader, Feature *feature, int column, double *amount,
                        Error *error) {
    const char *text = feature->fields[column], *what = column == JOBS ? "jobs" : "population";
    Number number = {0};
    if (!text || !reader->modelled)
        return true;
    tally(&reader->import->summary, CHANGED, "blank counts of people or jobs, to 0", !*text, 0);
    if (*text && feature->table &&
        !table_number(feature->table, column, what, &number.value, error))
        return false;
    bool read = !*text || feature->table || (number_parse(text, &number) && number.mark != ',');
    *amount = number.value;
    return (read && *amount >= 0 && *amount <= MAX_PAIR_TRIPS) ||
           feature_fail(feature, error, "the %s '%.40s' is not a number from 0 to %g", what, text,
                        MAX_PAIR_TRIPS);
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
        !read_amount(reader, feature, PEOPLE, &zone.amounts[PEOPLE], error) ||
        !read_amount(reader, feature, JOBS, &zone.amounts[JOBS], error))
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
    LayerRequest request = {options->path, options->layer, false,  columns,
                            COLUMNS,       read_zone,      reader, &reader->import->notes};
    bool ok = read_zone_file(gis, &request, &reader->import->notes, error);
    for (int c = 0; c < COLUMNS; c++)
        free(names[c]);
    return ok;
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
                     .most = map ? MAX_SPREAD_ZONES : MAX_CITY_STOPS,
                     .modelled = !demand->table && !demand->survey};
    bool ok = read_file(&reader, gis, file, error) &&
              check_zones(&reader, file->path, demand, !map, error);
    if (ok) {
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
    free(zones->ids);
    free(zones->names);
    free(zones->people);
    free(zones->jobs);
}
