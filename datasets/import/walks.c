#include "datasets/import/walks.h"

#include "datasets/import/geometry.h"

static const double LONGEST_METRES = 800, METRES_A_MINUTE = 80; /* 4.8 km/h */
static const double DETOUR = 1.3; /* of unknown streets, against the straight line */

void add_walks(Import *import, const Point *metres) {
    City *city = import->city;
    LIST(Walk) walks = {0};
    for (int a = 0; a < city->stops; a++)
        for (int b = a + 1; b < city->stops; b++) {
            double way = DETOUR * distance(metres[a], metres[b]);
            if (way <= LONGEST_METRES)
                APPEND(walks, (Walk){(Stop)a, (Stop)b,
                                     fmax(round(100 * way / METRES_A_MINUTE), 10) / 100});
        }
    city->walks = walks.items;
    city->walk_count = walks.count;
    tally(&import->summary, ADDED, "walks between stops, timed from distance", walks.count, 0);
}
