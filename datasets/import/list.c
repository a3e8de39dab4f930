#include "datasets/import/list.h"

void *list_make_room(void *items, int count, int *room, size_t size) {
    if (count < *room)
        return items;
    *room = max_int(8, count + count / 2);
    return reallocate(items, (size_t)*room, size);
}

static int by_value(const void *a, const void *b) {
    return ORDER(*(const double *)a, *(const double *)b);
}

double median(Reals *reals) {
    qsort(reals->items, (size_t)reals->count, sizeof *reals->items, by_value);
    return (reals->items[(reals->count - 1) / 2] + reals->items[reals->count / 2]) / 2;
}
