/* Demand from a travel survey, as in section 6.1.3 of the paper. */
#include <strings.h>

#include "datasets/import/demand.h"
#include "datasets/import/place.h"

#define USUAL_MODES "transit,public transit,public transport,pt,bus,metro,subway,rail,train,tram"

enum { ORIGIN = 0, DESTINATION = 4, FACTOR = 8, MODE };
static const Column COLUMNS[] = {
    {"origin_lon origin_longitude origin_lng orig_lon from_lon o_lon lon_o start_lon", true},
    {"origin_lat origin_latitude orig_lat from_lat o_lat lat_o start_lat", true},
    {"origin_x orig_x from_x o_x x_o start_x", true},
    {"origin_y orig_y from_y o_y y_o start_y", true},
    {"destination_lon destination_longitude destination_lng dest_lon to_lon d_lon lon_d end_lon",
     true},
    {"destination_lat destination_latitude dest_lat to_lat d_lat lat_d end_lat", true},
    {"destination_x dest_x to_x d_x x_d end_x", true},
    {"destination_y dest_y to_y d_y y_d end_y", true},
    [FACTOR] = {"expansion_factor expansion factor weight trips", true},
    [MODE] = {"mode main_mode travel_mode", true},
};

static const Column CROSSOVER_COLUMNS[] = {{"lon longitude lng long stop_lon", true},
                                           {"lat latitude stop_lat", true},
                                           {"x easting", true},
                                           {"y northing", true}};

typedef struct {
    Import *import;
    const Survey *survey;
} Reader;

static bool read_end(Table *table, int first, const Survey *survey, Crossover *end, Error *error) {
    Point position;
    if (!read_place(table, first, survey->gis, &position, error))
        return false;
    end->metres = map_metres(survey->areas->map, position);
    end->stop = areas_find(survey->areas, end->metres);
    return true;
}

static bool read_crossover(void *context, Table *table, Error *error) {
    Survey *survey = context;
    Crossover crossover;
    if (!read_end(table, 0, survey, &crossover, error))
        return false;
    APPEND(survey->crossovers, crossover);
    return crossover.stop >= 0 || table_fail(table, error, "this crossover point is in no zone");
}

bool read_crossovers(Import *import, const char *path, Survey *survey, Error *error) {
    Table table;
    bool ok = table_open(&table, path, &import->notes, error) &&
              table_find_header(&table, CROSSOVER_COLUMNS, COUNT_OF(CROSSOVER_COLUMNS), error) &&
              check_place_columns(&table, 0, "lon and lat, or x and y", error) &&
              table_each(&table, read_crossover, survey, error) &&
              (survey->crossovers.count || fail_at(error, path, 0, "there are no points"));
    table_close(&table);
    return ok;
}

static bool is_listed(const char *word, const char *list) {
    for (size_t length; *list; list += length + strspn(list + length, ", ")) {
        length = strcspn(list, ",");
        if (length == strlen(word) && strncasecmp(list, word, length) == 0)
            return true;
    }
    return false;
}

/* The stop of the crossover that is nearest to either end. */
static int nearest_crossover(const Crossovers *crossovers, Point a, Point b) {
    int stop = -1;
    double least = INFINITY;
    for (int i = 0; i < crossovers->count; i++) {
        Crossover crossover = crossovers->items[i];
        double away = fmin(distance(crossover.metres, a), distance(crossover.metres, b));
        if (away < least) {
            least = away;
            stop = crossover.stop;
        }
    }
    return stop;
}

static void redirect(const Reader *reader, const Table *table, Crossover from, Crossover to,
                     double trips) {
    const Survey *survey = reader->survey;
    Summary *summary = &reader->import->summary;
    const char *modes = survey->transit_modes ? survey->transit_modes : USUAL_MODES;
    if (table_has(table, MODE) && !is_listed(table_text(table, MODE), modes)) {
        summary->trips += trips;
        tally(summary, DROPPED, "flows that leave the city by none of `transit_modes`", 1, trips);
        return;
    }
    int stop = nearest_crossover(&survey->crossovers, from.metres, to.metres);
    tally(summary, CHANGED, "flows redirected to a crossover point", 1, trips);
    import_trips(reader->import, from.stop < 0 ? stop : from.stop, to.stop < 0 ? stop : to.stop,
                 trips);
}

static bool read_trip(void *context, Table *table, Error *error) {
    const Reader *reader = context;
    Summary *summary = &reader->import->summary;
    double trips = 1;
    if (place_is_unknown(table, DESTINATION) && table_skip_totals(table))
        return true;
    if (table_has(table, FACTOR) && !read_trips(table, FACTOR, "expansion factor", &trips, error))
        return false;
    if (place_is_unknown(table, ORIGIN) || place_is_unknown(table, DESTINATION)) {
        summary->trips += trips;
        return skip_row(summary, table, "flows without an origin or a destination", trips);
    }
    Crossover from, to;
    if (!read_end(table, ORIGIN, reader->survey, &from, error) ||
        !read_end(table, DESTINATION, reader->survey, &to, error))
        return false;
    if ((from.stop < 0) != (to.stop < 0) && reader->survey->crossovers.count)
        redirect(reader, table, from, to, trips);
    else
        import_trips(reader->import, from.stop, to.stop, trips);
    return true;
}

static bool check_columns(const Table *table, const Reader *reader, Error *error) {
    if (!check_place_columns(table, ORIGIN, "origin_lon and origin_lat, or origin_x and origin_y",
                             error) ||
        !check_place_columns(table, DESTINATION, "dest_lon and dest_lat, or dest_x and dest_y",
                             error))
        return false;
    if (!table_has(table, FACTOR))
        note_at(&reader->import->notes, table->path, table->line,
                "there is no column 'expansion_factor', so each row is one trip");
    return table_has(table, MODE) || !reader->survey->transit_modes ||
           table_fail(table, error, "`transit_modes` needs a column 'mode'");
}

bool read_survey(Import *import, const char *path, const Survey *survey, Error *error) {
    Reader reader = {import, survey};
    Table table;
    bool ok = table_open(&table, path, &import->notes, error) &&
              table_find_header(&table, COLUMNS, COUNT_OF(COLUMNS), error) &&
              check_columns(&table, &reader, error) &&
              table_each(&table, read_trip, &reader, error);
    table_close(&table);
    return ok;
}
