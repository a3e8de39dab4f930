#include "datasets/import/gtfs/import_gtfs.h"

#include "datasets/import/gtfs/city_links.h"
#include "datasets/import/gtfs/lines.h"
#include "datasets/import/gtfs/todays_service.h"
#include "datasets/import/gtfs/zone_demand.h"
#include "datasets/import/map/backdrop.h"
#include "datasets/import/map/trace.h"
#include "datasets/import/walks.h"

/* What is read on the way to the city. All zeros is empty. */
typedef struct {
    Timetable timetable;
    CityStops stops;
    FeedPatterns patterns; /* on the city's stops */
    Streets streets;
    ZoneDemand zones;
    Graph drives;
} Sources;

static const Roads *bus_roads(const Sources *sources, const GtfsOptions *options) {
    return options->roads.path ? &sources->streets.buses : NULL;
}

static bool read_maps(Import *import, Sources *sources, const GtfsOptions *options, Error *error) {
    if (!options->roads.path && !options->zones.path)
        return true;
    Gis *gis = gis_open(options->zones.crs, error);
    if (!gis)
        return false;
    bool ok =
        (!gis->plane ||
         fail_input(error, "a feed's zones and roads need a place on the globe, not `crs` none")) &&
        (!options->roads.path ||
         streets_read(&sources->streets, gis, options->roads, &sources->stops.areas, true,
                      &import->summary, error)) &&
        (!options->zones.path ||
         zone_demand_read(&sources->zones, import, &sources->stops, gis, &options->zones,
                          &options->demand, bus_roads(sources, options), error));
    if (ok && options->roads.path)
        backdrop_read(import, gis, options->roads, &sources->stops.areas);
    gis->close(gis);
    return ok;
}

/* Any stop of the feed may be named. One that is idle in the window goes to the nearest in use. */
static bool read_table(Import *import, const Sources *sources, const DemandOptions *demand,
                       Error *error) {
    const Areas *areas = &sources->stops.areas;
    Keys ids = {0};
    for (int stop = 0; stop < import->city->stops; stop++)
        add_id(&ids, import->city->ids[stop], stop);
    for (int i = 0; i < sources->timetable.stops.count; i++) {
        const FeedStop *own = &sources->timetable.stops.items[i];
        int stop = sources->stops.stop_of[i];
        if (stop < 0 && own->placed)
            stop = areas_find(areas, map_metres(areas->map, own->position));
        add_id(&ids, own->id, stop < 0 ? import->city->stops : stop);
    }
    bool ok = read_demand_table(import, demand, &ids, error);
    keys_free(&ids);
    return ok;
}

static bool add_demand(Import *import, const Sources *sources, const GtfsOptions *options,
                       Error *error) {
    const DemandOptions *demand = &options->demand;
    if (options->zones.path)
        zone_demand_apply(&sources->zones, import, &sources->drives, demand);
    else if (demand->table)
        return read_table(import, sources, demand, error);
    else if (demand->survey)
        return read_survey(import, demand->survey, &(Survey){.areas = &sources->stops.areas},
                           error);
    else
        model_from_service(import, &sources->drives, &sources->patterns, demand->trips,
                           demand->typical_minutes);
    return true;
}

static bool build_city(Import *import, Sources *sources, const GtfsOptions *options, Error *error) {
    const CityStops *stops = &sources->stops;
    sources->patterns = patterns_onto(&sources->timetable, stops->stop_of, &import->summary);
    if (!links_from_feed(import, &sources->timetable, &sources->patterns, stops,
                         bus_roads(sources, options), options->link_metres, &sources->drives,
                         error) ||
        !make_routes(import, &sources->patterns, error) ||
        !add_demand(import, sources, options, error))
        return false;
    record_service(import, &sources->timetable, &sources->patterns, stops->stop_of);
    trace_shapes(import, &sources->timetable, stops->stop_of);
    trace_roads(import, stops->areas.map, &sources->streets.buses);
    add_walks(import, &stops->areas, &stops->platforms, &sources->streets);

    /* Demand that is inferred from the service cannot be where there is none. */
    FinishOptions finish = options->finish;
    finish.drop_unserved |= import->city->demand_modelled && !options->zones.path;
    return import_finish(import, finish, error);
}

bool import_gtfs(Import *import, const GtfsOptions *options, Error *error) {
    Sources sources = {0};
    bool ok = timetable_read(&sources.timetable, &options->timetable, true, import, error) &&
              stops_from_feed(&sources.stops, import, &sources.timetable, options->cluster_metres,
                              options->may_widen, options->reach_metres, error) &&
              read_maps(import, &sources, options, error) &&
              build_city(import, &sources, options, error);
    timetable_free(&sources.timetable);
    city_stops_free(&sources.stops);
    patterns_free(&sources.patterns);
    streets_free(&sources.streets);
    zone_demand_free(&sources.zones);
    graph_free(&sources.drives);
    return ok;
}
