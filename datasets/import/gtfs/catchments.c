#include "datasets/import/gtfs/catchments.h"

enum { MOST_PARTS_ACROSS = 32 };

static const double CANDIDATE_RANGE_METRES = 5000; /* from today's stops: beyond is another town */
static const double LEAST_CATCHMENT = 0.1;         /* of a candidate, against the mean of today's */

/* On a grid over its box. A sliver that the grid misses is taken to be at its centre. */
static void split_polygon(ZoneParts *parts, const Areas *zones, int zone, double step) {
    Box box = zones->boxes[zone];
    Point size = {box.high.x - box.low.x, box.high.y - box.low.y};
    int columns = (int)fmin(1 + size.x / step, MOST_PARTS_ACROSS);
    int rows = (int)fmin(1 + size.y / step, MOST_PARTS_ACROSS);
    for (int row = 0; row < rows; row++)
        for (int column = 0; column < columns; column++) {
            Point point = {box.low.x + size.x * (column + 0.5) / columns,
                           box.low.y + size.y * (row + 0.5) / rows};
            if (shape_distance(&zones->polygons[zone], point) == 0)
                APPEND(*parts, (ZonePart){.metres = point, .zone = zone});
        }
}

ZoneParts split_zones(const Areas *zones, double reach) {
    ZoneParts parts = {0};
    for (int zone = 0; zone < zones->count; zone++) {
        int first = parts.count;
        if (zones->polygons)
            split_polygon(&parts, zones, zone, reach / 4);
        if (parts.count == first)
            APPEND(parts, (ZonePart){.metres = zones->centres[zone], .zone = zone});
        for (int i = first; i < parts.count; i++)
            parts.items[i].share = 1.0 / (parts.count - first);
    }
    return parts;
}

static PointIndex index_stops(const Areas *stops) {
    PointIndex index = {0};
    for (int stop = 0; stop < stops->count; stop++)
        APPEND(index, (IndexedPoint){stops->centres[stop], stop});
    point_index_sort(&index);
    return index;
}

typedef struct {
    double reach;
    PointIndex stops, beyond; /* today's, and the parts that those do not reach */
    double *unreached;        /* for each part, its weight until a stop reaches it */
    Arcs near;
} Cover;

/* Returns the weight that today's stops reach. */
static double find_unreached(Cover *cover, const ZoneParts *parts, const double *weights) {
    double reached = 0;
    for (int i = 0; i < parts->count; i++) {
        ZonePart part = parts->items[i];
        double weight = part.share * weights[part.zone];
        if (weight == 0)
            continue;
        if (point_index_near(&cover->stops, part.metres, cover->reach, &cover->near) >= 0) {
            reached += weight;
        } else if (point_index_near(&cover->stops, part.metres, CANDIDATE_RANGE_METRES,
                                    &cover->near) >= 0) {
            cover->unreached[i] = weight;
            APPEND(cover->beyond, (IndexedPoint){part.metres, i});
        }
    }
    point_index_sort(&cover->beyond);
    return reached;
}

/* What a stop there would newly reach. Leaves those parts in cover->near. */
static double gain_at(Cover *cover, Point place) {
    double gain = 0;
    point_index_near(&cover->beyond, place, cover->reach, &cover->near);
    for (int i = 0; i < cover->near.count; i++)
        gain += cover->unreached[cover->near.items[i].to];
    return gain;
}

static bool move_to_road(Cover *cover, const Roads *roads, Point *place) {
    int nearest = point_index_near(&roads->main, *place, cover->reach, &cover->near);
    if (nearest >= 0)
        *place = roads->points.items[cover->near.items[nearest].to];
    return nearest >= 0;
}

static bool is_beside_a_stop(Cover *cover, const Points *chosen, Point place) {
    for (int i = 0; i < chosen->count; i++)
        if (distance(chosen->items[i], place) <= cover->reach / 2)
            return true;
    return point_index_near(&cover->stops, place, cover->reach / 2, &cover->near) >= 0;
}

/* A greedy cover, in the order of what each place would reach were it the first. */
Points choose_candidates(const ZoneParts *parts, const double *weights, const Areas *stops,
                         const Roads *roads, int most) {
    Cover cover = {.reach = stops->reach[0],
                   .stops = index_stops(stops),
                   .unreached = NEW(double, parts->count)};
    double least = LEAST_CATCHMENT * find_unreached(&cover, parts, weights) / stops->count;
    Arcs order = {0};
    for (int i = 0; i < cover.beyond.count; i++) {
        IndexedPoint part = cover.beyond.items[i];
        APPEND(order, (Arc){.to = part.number, .length = -gain_at(&cover, part.point)});
    }
    SORT(order, arcs_by_length);
    Points chosen = {0};
    for (int i = 0; i < order.count && chosen.count < most; i++) {
        Point place = parts->items[order.items[i].to].metres;
        if (cover.unreached[order.items[i].to] == 0 ||
            (roads && !move_to_road(&cover, roads, &place)) ||
            is_beside_a_stop(&cover, &chosen, place) || gain_at(&cover, place) <= least)
            continue;
        for (int j = 0; j < cover.near.count; j++)
            cover.unreached[cover.near.items[j].to] = 0;
        APPEND(chosen, place);
    }
    free(order.items);
    free(cover.stops.items);
    free(cover.beyond.items);
    free(cover.unreached);
    free(cover.near.items);
    return chosen;
}

/* Above 0 even at the limit, where a part may have no other stop. */
static double pull(double metres, double reach) {
    return 1e-6 + (1 - metres / reach) * (1 - metres / reach);
}

Graph share_zones(const ZoneParts *parts, int zones, const Areas *stops) {
    PointIndex index = index_stops(stops);
    Arcs shares = {0}, near = {0};
    int *latest = NEW(int, stops->count); /* each stop's last arc, from 1 */
    double reach = stops->reach[0];
    for (int i = 0; i < parts->count; i++) {
        ZonePart part = parts->items[i];
        double total = 0;
        point_index_near(&index, part.metres, reach, &near);
        for (int j = 0; j < near.count; j++)
            total += pull(near.items[j].length, reach);
        for (int j = 0; j < near.count; j++) {
            int stop = near.items[j].to;
            if (!shares.items || !latest[stop] ||
                shares.items[latest[stop] - 1].from != part.zone) {
                APPEND(shares, (Arc){part.zone, stop, 0});
                latest[stop] = shares.count;
            }
            shares.items[latest[stop] - 1].length +=
                part.share * pull(near.items[j].length, reach) / total;
        }
    }
    Graph graph = graph_new(zones, &shares);
    free(index.items);
    free(shares.items);
    free(near.items);
    free(latest);
    return graph;
}
