#include "datasets/import/zones/zones.h"
#include "transit/model/groups.h"

/* Metres. Borders that were drawn or projected separately never quite meet. */
static const double SLACK = 5;

static bool boxes_meet(Box a, Box b) {
    return a.low.x <= b.high.x + SLACK && b.low.x <= a.high.x + SLACK &&
           a.low.y <= b.high.y + SLACK && b.low.y <= a.high.y + SLACK;
}

/* True once a corner of one polygon touches the other well away from the first that did. */
static bool touches_along(const Areas *areas, int own, int other, Point *first) {
    const Shape *polygon = &areas->polygons[own];
    for (int i = 0; i < polygon->points.count; i++) {
        Point corner = polygon->points.items[i];
        if (!box_is_near(areas->boxes[other], corner, SLACK) ||
            shape_distance(&areas->polygons[other], corner) > SLACK)
            continue;
        if (isnan(first->x))
            *first = corner;
        if (distance(*first, corner) > 3 * SLACK)
            return true;
    }
    return false;
}

/* Meeting at a corner is not enough. */
static bool share_a_border(const Areas *areas, int a, int b) {
    Point first = {NAN, NAN};
    return boxes_meet(areas->boxes[a], areas->boxes[b]) &&
           (touches_along(areas, a, b, &first) || touches_along(areas, b, a, &first));
}

Arcs neighbouring_zones(const Areas *areas, Summary *summary) {
    Arcs near = neighbouring_points(areas->centres, areas->count), pairs = {0};
    if (!areas->polygons)
        return near;
    int *groups = NEW(int, areas->count);
    groups_reset(groups, areas->count);
    for (int b = 0; b < areas->count; b++)
        for (int a = 0; a < b; a++)
            if (share_a_border(areas, a, b)) {
                APPEND(pairs, (Arc){a, b, distance(areas->centres[a], areas->centres[b])});
                groups_join(groups, a, b);
            }
    for (int i = 0; i < near.count; i++)
        if (groups_find(groups, near.items[i].from) != groups_find(groups, near.items[i].to)) {
            APPEND(pairs, near.items[i]);
            tally(summary, ADDED, "neighbours across gaps between the zones", 1, 0);
        }
    free(groups);
    free(near.items);
    return pairs;
}

/* The corner of a square cell is 0.71 of the way to the next centre, and a hexagon's 0.58. The
 * third nearest is taken for that way, as irregular zones often come in close pairs. */
static double cell_radius(const Areas *areas, int zone) {
    double nearest[3] = {INFINITY, INFINITY, INFINITY};
    for (int other = 0; other < areas->count; other++) {
        double away = distance(areas->centres[zone], areas->centres[other]);
        for (int rank = 0; other != zone && away < nearest[2] && rank < 3; rank++)
            if (away < nearest[rank]) {
                double displaced = nearest[rank];
                nearest[rank] = away;
                away = displaced;
            }
    }
    return 0.75 * nearest[(areas->count > 2) + (areas->count > 3)];
}

void set_reach(Areas *areas, double metres) {
    for (int zone = 0; zone < areas->count; zone++)
        areas->reach[zone] = metres > 0        ? metres
                             : areas->polygons ? SLACK
                                               : cell_radius(areas, zone);
}
