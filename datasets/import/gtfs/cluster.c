#include "datasets/import/gtfs/cluster.h"

#include "datasets/import/geometry.h"
#include "transit/model/groups.h"

enum { MOST_PAIRS_A_POINT = 256 }; /* bounds the memory if thousands of stops share a spot */

/* Closest first, found by a sweep from west to east. */
static Arcs close_pairs(const Point *metres, int count, double width) {
    Arcs sweep = {0}, pairs = {0};
    for (int point = 0; point < count; point++)
        APPEND(sweep, (Arc){.from = point, .length = metres[point].x});
    SORT(sweep, arcs_by_length);
    for (int i = 0; i < sweep.count; i++) {
        int a = sweep.items[i].from, most = pairs.count + MOST_PAIRS_A_POINT;
        for (int j = i + 1; j < sweep.count && pairs.count < most; j++) {
            int b = sweep.items[j].from;
            if (metres[b].x - metres[a].x > width)
                break;
            if (distance(metres[a], metres[b]) <= width)
                APPEND(pairs, (Arc){a, b, distance(metres[a], metres[b])});
        }
    }
    free(sweep.items);
    SORT(pairs, arcs_by_length);
    return pairs;
}

/* `next` leads round each group's members in a ring. */
typedef struct {
    int *groups, *next;
} Rings;

static void join(Rings rings, int a, int b) {
    if (!groups_join(rings.groups, a, b))
        return;
    int after = rings.next[a];
    rings.next[a] = rings.next[b];
    rings.next[b] = after;
}

static bool fit_together(Rings rings, const Point *metres, Arc pair, double width) {
    int a = pair.from, b = pair.to;
    do {
        do {
            if (distance(metres[a], metres[b]) > width)
                return false;
        } while ((b = rings.next[b]) != pair.to);
    } while ((a = rings.next[a]) != pair.from);
    return true;
}

int cluster_points(const Point *metres, int count, double width, int *cluster) {
    Rings rings = {NEW(int, count), NEW(int, count)};
    groups_reset(rings.groups, count);
    groups_reset(rings.next, count);
    for (int point = 0; point < count; point++)
        join(rings, point, cluster[point]);
    Arcs pairs = close_pairs(metres, count, width);
    for (int i = 0; i < pairs.count; i++) {
        Arc pair = pairs.items[i];
        if (groups_find(rings.groups, pair.from) != groups_find(rings.groups, pair.to) &&
            fit_together(rings, metres, pair, width))
            join(rings, pair.from, pair.to);
    }
    int *numbers = NEW(int, count), clusters = 0; /* from 1 */
    for (int point = 0; point < count; point++) {
        int *number = &numbers[groups_find(rings.groups, point)];
        *number = *number ? *number : ++clusters;
        cluster[point] = *number - 1;
    }
    free(numbers);
    free(pairs.items);
    free(rings.groups);
    free(rings.next);
    return clusters;
}
