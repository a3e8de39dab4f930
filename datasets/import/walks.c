#include "datasets/import/walks.h"

static const double LONGEST_METRES = 800, METRES_A_MINUTE = 80; /* 4.8 km/h */
static const double SHORTEST_MINUTES = 0.1;
static const double DETOUR = 1.3; /* of unknown streets, against the straight line */

void add_walks(Import *import, const Areas *stops, const Platforms *platforms,
               const Streets *streets) {
    StopRoads *paths = stop_roads_new(&streets->walkers, stops, platforms);
    LIST(Walk) walks = {0};
    for (int a = 0; a < stops->count; a++)
        for (int b = a + 1; b < stops->count; b++) {
            double straight = distance(stops->centres[a], stops->centres[b]);
            if (straight > LONGEST_METRES)
                continue;
            bool known = stop_roads_has(paths, a) && stop_roads_has(paths, b);
            double way = known ? stop_roads_way(paths, a, b, LONGEST_METRES) : DETOUR * straight;
            if (way > LONGEST_METRES)
                continue;
            double minutes = fmax(round(100 * way / METRES_A_MINUTE) / 100, SHORTEST_MINUTES);
            APPEND(walks, (Walk){(Stop)a, (Stop)b, minutes});
            tally(&import->summary, ADDED,
                  known ? "walks between stops, along the streets"
                        : "walks between stops, timed from distance",
                  1, 0);
        }
    import->city->walks = walks.items;
    import->city->walk_count = walks.count;
    stop_roads_free(paths);
}
