#include "datasets/import/gtfs/city_stops.h"

#include "datasets/import/gtfs/cluster.h"
#include "datasets/import/gtfs/lines.h"

/* The timetable's stops at which something calls. */
typedef struct {
    int count;
    int *stop, *cluster;
    double *level; /* of service */
    Point *points; /* in degrees, and then on the map */
} Used;

static Used find_used(const Timetable *timetable) {
    int all = timetable->stops.count;
    double *levels = service_levels(&timetable->patterns, all);
    int *first_of_station = NEW(int, all); /* from 1 */
    Used used = {0, NEW(int, all), NEW(int, all), NEW(double, all), NEW(Point, all)};
    for (int stop = 0; stop < all; stop++) {
        if (levels[stop] == 0)
            continue;
        int at = used.count++, *first = &first_of_station[timetable->stops.items[stop].station];
        *first = *first ? *first : at + 1;
        used.stop[at] = stop;
        used.cluster[at] = *first - 1;
        used.level[at] = levels[stop];
        used.points[at] = timetable->stops.items[stop].position;
    }
    free(first_of_station);
    free(levels);
    return used;
}

/* A cluster lies at the mean of its stops, and is named after the station of the busiest. */
static void describe_clusters(City *city, const Timetable *timetable, const Used *used,
                              Areas *areas) {
    int *members = NEW(int, city->stops), *busiest = NEW(int, city->stops);
    for (int i = 0; i < used->count; i++) {
        int stop = used->cluster[i], count = ++members[stop];
        Point *centre = &areas->centres[stop];
        centre->x += (used->points[i].x - centre->x) / count;
        centre->y += (used->points[i].y - centre->y) / count;
        if (count == 1 || used->level[i] > used->level[busiest[stop]])
            busiest[stop] = i;
    }
    Keys taken = {0};
    for (int stop = 0; stop < city->stops; stop++) {
        const FeedStop *all = timetable->stops.items;
        const FeedStop *station = &all[all[used->stop[busiest[stop]]].station];
        city->ids[stop] = add_unique_id(&taken, station->id, stop);
        city->names[stop] = *station->name ? format_text("%s", station->name) : NULL;
        city->positions[stop] = map_position(areas->map, areas->centres[stop]);
    }
    keys_free(&taken);
    free(members);
    free(busiest);
}

static void match_stops(Import *import, const Timetable *timetable, const Used *used,
                        int *stop_of) {
    int idle = 0;
    for (int stop = 0; stop < timetable->stops.count; stop++)
        stop_of[stop] = -1;
    for (int i = 0; i < used->count; i++)
        stop_of[used->stop[i]] = stop_of[timetable->stops.items[used->stop[i]].station] =
            used->cluster[i];
    for (int stop = 0; stop < timetable->stops.count; stop++) {
        if (stop_of[stop] < 0)
            stop_of[stop] = stop_of[timetable->stops.items[stop].station];
        idle += stop_of[stop] < 0;
    }
    tally(&import->summary, DROPPED, "stops where nothing calls at that time", idle, 0);
    tally(&import->summary, MERGED, "stops into a station or a neighbour",
          used->count - import->city->stops, 0);
}

/* Returns the number of clusters. */
static int cluster_to_fit(Used *used, double metres, bool may_widen, Summary *summary) {
    enum { STEP_METRES = 50, WIDEST_METRES = 5000 };
    int *stations = NEW(int, used->count);
    memcpy(stations, used->cluster, (size_t)used->count * sizeof *stations);
    int first = cluster_points(used->points, used->count, metres, used->cluster), count = first;
    double width = metres;
    while (may_widen && count > MAX_CITY_STOPS && width < WIDEST_METRES) {
        width = fmin(STEP_METRES * ceil((1.1 * width + 1) / STEP_METRES), WIDEST_METRES);
        memcpy(used->cluster, stations, (size_t)used->count * sizeof *stations);
        count = cluster_points(used->points, used->count, width, used->cluster);
    }
    if (width > metres)
        remark(
            summary,
            "Clusters are up to %g m wide (`cluster`): at %g m the %d stops in use make %d, and a "
            "city may have %d.",
            width, metres, used->count, first, MAX_CITY_STOPS);
    free(stations);
    return count;
}

bool stops_from_feed(CityStops *stops, Import *import, const Timetable *timetable,
                     double cluster_metres, bool may_widen, double reach_metres, Error *error) {
    Areas *areas = &stops->areas;
    Used used = find_used(timetable);
    Map map = used.count ? map_around(used.points, used.count) : (Map){0};
    for (int i = 0; i < used.count; i++)
        used.points[i] = map_metres(map, used.points[i]);
    int count = cluster_to_fit(&used, cluster_metres, may_widen, &import->summary);
    bool ok = count >= 2 && count <= MAX_CITY_STOPS;
    if (ok) {
        *areas = (Areas){map, count, NEW(Point, count), NEW(double, count), NULL, NULL};
        for (int stop = 0; stop < count; stop++)
            areas->reach[stop] = reach_metres;
        import_begin(import, count, POSITIONS_GEOGRAPHIC);
        describe_clusters(import->city, timetable, &used, areas);
        stops->from_feed = count;
        stops->stop_of = NEW(int, timetable->stops.count);
        match_stops(import, timetable, &used, stops->stop_of);
        for (int i = 0; i < used.count; i++)
            APPEND(stops->platforms, (Platform){used.cluster[i], used.points[i]});
    } else {
        fail_input(error,
                   "the %d stops in use make %d clusters, and a city has from 2 to %d: %s "
                   "`cluster`",
                   used.count, count, MAX_CITY_STOPS, count < 2 ? "lower" : "raise");
    }
    free(used.stop);
    free(used.cluster);
    free(used.level);
    free(used.points);
    return ok;
}

void add_candidate_stops(CityStops *stops, Import *import, const Point *metres, int count) {
    Areas *areas = &stops->areas;
    City *old = import->city;
    int first = areas->count;
    areas->count += count;
    areas->centres = reallocate(areas->centres, (size_t)areas->count, sizeof(Point));
    areas->reach = reallocate(areas->reach, (size_t)areas->count, sizeof(double));
    import_begin(import, areas->count, POSITIONS_GEOGRAPHIC);
    City *city = import->city;
    Keys taken = {0};
    for (int stop = 0; stop < first; stop++) {
        city->ids[stop] = old->ids[stop];
        city->names[stop] = old->names[stop];
        city->positions[stop] = old->positions[stop];
        old->ids[stop] = old->names[stop] = NULL;
        add_id(&taken, city->ids[stop], stop);
    }
    city_free(old);
    for (int i = 0, stop = first; i < count; i++, stop++) {
        char id[16];
        snprintf(id, sizeof id, "new%d", i + 1);
        city->ids[stop] = add_unique_id(&taken, id, stop);
        city->names[stop] = format_text("New stop %d", i + 1);
        city->positions[stop] = map_position(areas->map, metres[i]);
        areas->centres[stop] = metres[i];
        areas->reach[stop] = areas->reach[0];
        APPEND(stops->platforms, (Platform){stop, metres[i]});
    }
    keys_free(&taken);
    tally(&import->summary, ADDED, "candidate stops, where people are beyond reach of today's",
          count, 0);
}

void city_stops_free(CityStops *stops) {
    areas_free(&stops->areas);
    free(stops->stop_of);
    free(stops->platforms.items);
}
