/* Savings: what a vector of pairs needs is gathered, each feature is computed for all of them, and
 * the block is then turned so that a pair's features lie together. */
#include "kernels/cpu/cpu.h"

_Static_assert(SAVING_FEATURES % LANES == 0, "the features are turned in whole squares");

typedef struct {
    Vec ride, journey, link, drive, demand, through;
    Vec ends; /* the sum of both stops' demand */
} Gathered;

INLINE void write_features(Gathered in, Prices prices, int count, float *out) {
    const Vec zero = splat(0), one = splat(1);
    Vec apart = if_greater(splat(INFINITY), in.journey, zero, one);
    Vec link = if_greater(in.ride, SAME_RIDE * in.link, zero, one);
    Vec lead =
        if_greater(apart, zero, in.drive + 2 * prices.transfer_minutes, in.journey) - in.ride;
    Vec gap = rectify(lead) * prices.saved_minute;
    Vec far = rectify(lead - prices.transfer_minutes) * prices.saved_minute;
    Vec detour = (in.ride - in.drive) * prices.saved_minute, passing;
    for (int k = 0; k < LANES; k++)
        passing[k] = sqrtf(in.through[k]) / 4;
    Vec features[SAVING_FEATURES] = {
        [SAVING_OWN] = in.demand * gap,
        [SAVING_ENDS] = in.ends / 2 * gap,
        [SAVING_PASSING] = passing * gap,
        [SAVING_PASSING_FAR] = passing * far,
        [SAVING_DETOUR] = in.demand * if_greater(detour, gap, gap, detour),
        [SAVING_APART] = apart * in.demand * prices.saved_minute * in.drive,
        [SAVING_LINK_COST] = link * in.ride * prices.driven_minute,
        [SAVING_LINK_SHORTCUT] = link * passing * passing * far,
        [SAVING_LINK_PASSING] = link * passing * prices.for_riders,
        [SAVING_LINK_JOINS] = link * apart * prices.join,
    };
    UNROLL
    for (int f = 0; f < SAVING_FEATURES; f += LANES) {
        transpose_square(features + f);
        UNROLL
        for (int k = 0; k < LANES; k++) {
            if (k < count)
                store(out + k * SAVING_FEATURES + f, features[f + k]);
        }
    }
}

/* One state's part of each array. */
typedef struct {
    const float *link, *drive, *demand, *through, *minutes;
    const StopFacts *stops;
    size_t stride;
} View;

INLINE View view_of(const PairSavings *op, size_t state) {
    size_t stops = (size_t)op->cities.stops, stride = (size_t)origin_stride(op->cities.stops);
    size_t first = (size_t)op->city[state] * pair_count(op->cities.stops);
    return (View){op->cities.link_minutes + first,
                  op->cities.drive_minutes + first,
                  op->cities.pair_demand + first,
                  op->through_demand + first,
                  op->minutes + state * stops * stride,
                  op->stops + state * stops,
                  stride};
}

static void describe_all(const PairSavings *op, int state) {
    View view = view_of(op, (size_t)state);
    float *out = op->features + (size_t)state * pair_count(op->cities.stops) * SAVING_FEATURES;
    for (int i = 0; i < op->cities.stops; i++)
        for (int j = 0; j <= i; j += LANES) {
            int pair = pair_index(i, j), count = i + 1 - j;
            Gathered in = {.journey = load_some(view.minutes + i * view.stride + j, count, 0),
                           .link = load_some(view.link + pair, count, 0),
                           .drive = load_some(view.drive + pair, count, 0),
                           .demand = load_some(view.demand + pair, count, 0),
                           .through = load_some(view.through + pair, count, 0)};
            in.ride = in.drive;
            UNROLL
            for (int k = 0; k < LANES; k++) {
                in.ends[k] = view.stops[i].demand + view.stops[min_int(j + k, i)].demand;
            }
            write_features(in, op->prices[state], count, out + (size_t)pair * SAVING_FEATURES);
        }
    for (int i = 0; i < op->cities.stops; i++)
        memcpy(out + (size_t)pair_index(i, i) * SAVING_FEATURES + SAVING_OF_STOP,
               view.stops[i].features, sizeof view.stops->features);
}

/* Describes up to a vector of the listed pairs, as far as they are of one state. Returns how many.
 */
static int describe_listed(const PairSavings *op, int row) {
    const ListedPair *list = op->list + row;
    int stops = op->cities.stops, state = list->first / stops, base = state * stops, count = 1;
    while (count < min_int(LANES, op->rows - row) &&
           (unsigned)(list[count].first - base) < (unsigned)stops)
        count++;
    View view = view_of(op, (size_t)state);
    Gathered in;
    UNROLL
    for (int k = 0; k < LANES; k++) {
        ListedPair listed = list[min_int(k, count - 1)];
        int i = max_int(listed.first, listed.second) - base,
            j = min_int(listed.first, listed.second) - base;
        int pair = pair_count(i) + j;
        in.ride[k] = listed.value;
        in.journey[k] = view.minutes[i * view.stride + j];
        in.link[k] = view.link[pair];
        in.drive[k] = view.drive[pair];
        in.demand[k] = view.demand[pair];
        in.through[k] = view.through[pair];
        in.ends[k] = view.stops[i].demand + view.stops[j].demand;
    }
    write_features(in, op->prices[state], count, op->features + (size_t)row * SAVING_FEATURES);
    return count;
}

void PATH(pair_savings)(Queue *queue, const PairSavings *op) {
    FLUSH_DENORMALS;
    for (int row = 0; op->list && row < op->rows;)
        row += describe_listed(op, row);
    for (int state = 0; !op->list && state < op->count; state++)
        describe_all(op, state);
}
