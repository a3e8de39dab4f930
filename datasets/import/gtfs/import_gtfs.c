#include "datasets/import/gtfs/import_gtfs.h"

#include "datasets/import/gtfs/lines.h"
#include "datasets/import/gtfs/todays_service.h"
#include "datasets/import/walks.h"

/* Any stop of the feed may be named. One that is idle in the window goes to the nearest in use. */
static bool read_table(Import *import, const char *path, const Timetable *timetable,
                       const Areas *areas, const int *stop_of, Error *error) {
    Keys ids = {0};
    for (int stop = 0; stop < import->city->stops; stop++)
        add_id(&ids, import->city->ids[stop], stop);
    for (int i = 0; i < timetable->stops.count; i++) {
        const FeedStop *own = &timetable->stops.items[i];
        int stop = stop_of[i];
        if (stop < 0 && own->placed)
            stop = areas_find(areas, map_metres(areas->map, own->position));
        add_id(&ids, own->id, stop < 0 ? import->city->stops : stop);
    }
    bool ok = read_demand_table(import, path, &ids, error);
    keys_free(&ids);
    return ok;
}

/* What the model of demand travels on: the links that are not guessed, and other modes' lines. */
static Graph known_drives(const City *city, const FeedPatterns *patterns) {
    Arcs arcs = {0};
    for (int from = 0; from < city->stops; from++)
        for (int to = 0; to < city->stops; to++)
            if (city->link[city_at(city, from, to)] != NO_WAY &&
                city_link_source(city, from, to) != LINK_GUESS)
                APPEND(arcs, (Arc){from, to, to_minutes(city->link[city_at(city, from, to)])});
    for (int p = 0; p < patterns->count; p++) {
        const Call *calls = patterns->items[p].calls.items;
        for (int i = 1; patterns->items[p].fixed && i < patterns->items[p].calls.count; i++) {
            double minutes = fmax(calls[i].minutes - calls[i - 1].minutes, 0.1);
            APPEND(arcs, (Arc){calls[i - 1].stop, calls[i].stop, minutes});
            APPEND(arcs, (Arc){calls[i].stop, calls[i - 1].stop, minutes});
        }
    }
    Graph graph = graph_new(city->stops, &arcs);
    free(arcs.items);
    return graph;
}

static bool build_city(Import *import, const Timetable *timetable, const GtfsOptions *options,
                       const Areas *areas, const int *stop_of, Error *error) {
    const DemandOptions *demand = &options->demand;
    FeedPatterns patterns = patterns_onto(timetable, stop_of, &import->summary);
    bool ok = links_from_feed(import, &patterns, areas, options->link_metres, error) &&
              make_routes(import, &patterns, error);
    if (ok && demand->table)
        ok = read_table(import, demand->table, timetable, areas, stop_of, error);
    else if (ok && demand->survey)
        ok = read_survey(import, demand->survey, &(Survey){.areas = areas}, error);
    else if (ok) {
        Graph drives = known_drives(import->city, &patterns);
        model_from_service(import, &drives, &patterns, demand->trips, demand->typical_minutes);
        graph_free(&drives);
    }
    if (ok) {
        record_service(import, timetable, &patterns, stop_of);
        add_walks(import, areas->centres);
    }
    patterns_free(&patterns);

    /* Demand that is inferred from the service cannot be where there is none. */
    FinishOptions finish = options->finish;
    finish.drop_unserved |= import->city->demand_modelled;
    return ok && import_finish(import, finish, error);
}

bool import_gtfs(Import *import, const GtfsOptions *options, Error *error) {
    Timetable timetable = {0};
    Areas areas = {0};
    bool ok = timetable_read(&timetable, &options->timetable, import, error);
    int *stop_of = NEW(int, timetable.stops.count);
    ok = ok && stops_from_feed(import, &timetable, options, &areas, stop_of, error) &&
         build_city(import, &timetable, options, &areas, stop_of, error);
    free(stop_of);
    areas_free(&areas);
    timetable_free(&timetable);
    return ok;
}
