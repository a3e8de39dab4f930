#include "kernels/plain/shared.h"

/* Marks the pairs of distinct groups that have demand between them. */
static void find_wanted(const CityArrays *cities, int city, const int32_t *group, uint8_t *wanted) {
    size_t stops = cities->stops, stride = origin_stride(cities->stops);
    const float *demand = cities->demand + city * stops * stride;
    memset(wanted, 0, pair_count(cities->stops));
    for (size_t to = 0; to < stops; to++)
        for (size_t from = 0; from < stops; from++)
            if (group[to] != group[from] && demand[to * stride + from] > 0)
                wanted[pair_index(group[to], group[from])] = 1;
}

/* A path joins wanted groups if its ends do, or if it still does after losing one end. */
static void find_joining(const PathTable *paths, int city, const int32_t *group,
                         const uint8_t *wanted, uint8_t *joins) {
    for (int i = 0; i < paths->nodes; i++)
        for (int j = 0; j <= i; j++)
            joins[pair_index(i, j)] = wanted[pair_index(group[i], group[j])];
    int count;
    const PathStep *steps = layout_steps(paths, city, &count);
    for (int k = 0; k < count; k++)
        joins[steps[k].pair] |= joins[steps[k].without_first] | joins[steps[k].without_last];
}

void plain_start_mask(Queue *queue, const StartMask *op) {
    size_t stops = op->cities.stops, pairs = pair_count(op->cities.stops);
    Arena *scratch = host_scratch(queue);
    uint8_t *wanted = TAKE(scratch, uint8_t, pairs), *joins = TAKE(scratch, uint8_t, pairs);
    for (int index = 0; index < op->count; index++) {
        int city = op->city[index];
        const uint8_t *allowed = op->cities.can_start + city * pairs;
        if (op->group) {
            const int32_t *group = op->group + index * stops;
            find_wanted(&op->cities, city, group, wanted);
            find_joining(&op->paths, city, group, wanted, joins);
            for (size_t pair = 0; pair < pairs; pair++)
                joins[pair] &= allowed[pair];
            if (memchr(joins, 1, pairs))
                allowed = joins;
        }
        memcpy(op->mask + index * pairs, allowed, pairs);
    }
}
