#include "datasets/import/point_index.h"

static int from_west_to_east(const void *left, const void *right) {
    const IndexedPoint *a = left, *b = right;
    return a->point.x != b->point.x ? ORDER(a->point.x, b->point.x) : ORDER(a->number, b->number);
}

void point_index_sort(PointIndex *index) {
    SORT(*index, from_west_to_east);
}

int point_index_near(const PointIndex *index, Point place, double reach, Arcs *found) {
    int at = 0, nearest = -1;
    for (int end = index->count; at < end;) {
        int middle = at + (end - at) / 2;
        if (index->items[middle].point.x < place.x - reach)
            at = middle + 1;
        else
            end = middle;
    }
    found->count = 0;
    for (; at < index->count && index->items[at].point.x <= place.x + reach; at++) {
        double squared = squared_distance(index->items[at].point, place);
        if (squared > reach * reach)
            continue;
        APPEND(*found, (Arc){.to = index->items[at].number, .length = sqrt(squared)});
        if (nearest < 0 || sqrt(squared) < found->items[nearest].length)
            nearest = found->count - 1;
    }
    return nearest;
}
