#include "datasets/import/gtfs/road_links.h"

#include "transit/model/groups.h"

/* A road joins two stops if it is no longer than this many times the straight line, and a turn. */
static const double DIRECT = 1.5, TURN_METRES = 300;
static const double ROUNDABOUT = 4, ROUNDABOUT_METRES = 2000; /* likewise, when any road will do */
static const double CANDIDATE_LINK_METRES = 2000; /* as candidates are far from other stops */
static const double SLOWEST = 3;                  /* times the city's pace */

/* Sums over timetabled links. */
typedef struct {
    double minutes, metres;
} Pace;

typedef struct {
    Import *import;
    StopRoads *roads;
    Pace *paces;  /* at each stop */
    bool *served; /* by a bus */
    double pace;  /* of the whole city, in minutes for a metre of road */
    int *groups;
} Linker;

static void add_to_pace(Pace *pace, Ticks link, double metres) {
    pace->minutes += to_minutes(link);
    pace->metres += metres;
}

static void learn_paces(Linker *linker, const Point *metres) {
    const City *city = linker->import->city;
    Pace all = {0};
    for (int a = 0; a < city->stops; a++)
        for (int b = 0; b < city->stops; b++) {
            Ticks link = city->link[city_at(city, a, b)];
            linker->served[a] |= link != NO_WAY;
            if (link == NO_WAY || b < a)
                continue;
            double longest = ROUNDABOUT * distance(metres[a], metres[b]) + ROUNDABOUT_METRES;
            double way = stop_roads_way(linker->roads, a, b, longest);
            way = fmin(way, stop_roads_way(linker->roads, b, a, longest));
            if (isinf(way))
                continue;
            add_to_pace(&all, link, way);
            add_to_pace(&linker->paces[a], link, way);
            add_to_pace(&linker->paces[b], link, way);
        }
    if (all.metres > 0)
        linker->pace = all.minutes / all.metres;
}

/* A new street is as slow as those that buses use at its ends, and never quicker than the city's.
 */
static double pace_between(const Linker *linker, Arc pair) {
    Pace a = linker->paces[pair.from], b = linker->paces[pair.to];
    double local = a.metres + b.metres > 0 ? (a.minutes + b.minutes) / (a.metres + b.metres) : 0;
    return fmin(fmax(local, linker->pace), SLOWEST * linker->pace);
}

/* Links are two-way, so the road must be short enough both ways. */
static void try_link(const Linker *linker, Arc pair, double longest) {
    double there = stop_roads_way(linker->roads, pair.from, pair.to, longest);
    double back = isinf(there) ? there : stop_roads_way(linker->roads, pair.to, pair.from, longest);
    if (isinf(back))
        return;
    import_link_from(linker->import, pair.from, pair.to,
                     pace_between(linker, pair) * (there + back) / 2, LINK_ROAD);
    groups_join(linker->groups, pair.from, pair.to);
    tally(&linker->import->summary, ADDED, "links between neighbours that a road joins", 1, 0);
}

void link_by_road(Import *import, const CityStops *stops, const Roads *roads,
                  const Arcs *neighbours, double link_metres, double pace) {
    const City *city = import->city;
    Linker linker = {import,
                     stop_roads_new(roads, &stops->areas, &stops->platforms),
                     NEW(Pace, city->stops),
                     NEW(bool, city->stops),
                     pace,
                     NEW(int, city->stops)};
    groups_of_links(linker.groups, city);
    learn_paces(&linker, stops->areas.centres);
    for (int i = 0; i < neighbours->count; i++) {
        Arc pair = neighbours->items[i];
        bool candidate = max_int(pair.from, pair.to) >= stops->from_feed;
        double farthest = candidate ? fmax(link_metres, CANDIDATE_LINK_METRES) : link_metres;
        if (pair.length < farthest && city->link[city_at(city, pair.from, pair.to)] == NO_WAY)
            try_link(&linker, pair, DIRECT * pair.length + TURN_METRES);
    }

    /* A candidate or a station that is still cut off takes whatever road there is. */
    for (int i = 0; i < neighbours->count; i++) {
        Arc pair = neighbours->items[i];
        if (!(linker.served[pair.from] && linker.served[pair.to]) &&
            groups_find(linker.groups, pair.from) != groups_find(linker.groups, pair.to))
            try_link(&linker, pair, ROUNDABOUT * pair.length + ROUNDABOUT_METRES);
    }
    int away = 0;
    for (int stop = 0; stop < city->stops; stop++)
        away += !stop_roads_has(linker.roads, stop);
    tally(&import->summary, KEPT, "stops away from the roads, which get no links along them", away,
          0);
    stop_roads_free(linker.roads);
    free(linker.paces);
    free(linker.served);
    free(linker.groups);
}
