/* Where two routes meet, they swap tails, or the stretches up to their next meeting. */
#include "evo/moves/move.h"

#include "base/memory.h"

enum { MOST_CROSSINGS = 64, TOURNAMENT = 4 };

/* Where the routes can swap tails: after these places on each. */
typedef struct {
    int a, b;
} Crossing;

/* They can where each is linked to the other's next stop, as it is at a stop that they share. */
static int list_crossings(RouteBuilder *scratch, const Route *a, const Route *b,
                          Crossing *crossings) {
    const City *city = scratch->city;
    int count = 0, first = quick_below(scratch->rng, a->length - 1);
    builder_follow(scratch, b, 1, b->length - 1);
    for (int step = 0; step < a->length - 1; step++) {
        int i = first + step - (first + step < a->length - 1 ? 0 : a->length - 1),
            stop = a->stops[i];
        for (int k = city->first_neighbour[stop]; k < city->first_neighbour[stop + 1]; k++) {
            if (!builder_holds(scratch, city->neighbours[k]))
                continue;
            int j = route_place(b, city->neighbours[k]) - 1;
            if (linked(city, b->stops[j], a->stops[i + 1]) && count < MOST_CROSSINGS)
                crossings[count++] = (Crossing){i, j};
        }
    }
    route_builder_begin(scratch, scratch->problem, scratch->rng);
    return count;
}

/* The stops that repair would have to cut or add, if `a` gained so many from `b`. */
static int misfit(const Problem *problem, const Route *a, const Route *b, int gained) {
    return stops_outside_limits(problem, a->length + gained) +
           stops_outside_limits(problem, b->length - gained);
}

/* Along `own` to `leave`, along `other` after `join` up to `part`, and then `own` after `back`. */
static bool splice(RouteBuilder *builder, const Route *own, const Route *other, int leave, int join,
                   int part, int back) {
    bool whole =
        builder_follow(builder, own, 0, leave) && builder_follow(builder, other, join + 1, part) &&
        (back == own->length - 1 || builder_follow(builder, own, back + 1, own->length - 1));
    if (quick_below(builder->rng, 2))
        builder_reverse(builder);
    return whole;
}

static bool redraw(RouteBuilder builders[2], const Route *a, const Route *b) {
    Crossing crossings[MOST_CROSSINGS], from = {0}, to = {0};
    int count = list_crossings(builders, a, b, crossings), least = INT16_MAX;
    for (int draw = 0; count > 0 && least > 0 && draw < TOURNAMENT; draw++) {
        Crossing first = crossings[quick_below(builders->rng, count)];
        Crossing second = crossings[quick_below(builders->rng, count)];
        if (second.a <= first.a || second.b <= first.b)
            second = (Crossing){a->length - 1, b->length - 1};
        int stops = misfit(builders->problem, a, b, (second.b - first.b) - (second.a - first.a));
        if (stops < least) {
            least = stops;
            from = first;
            to = second;
        }
    }
    return count > 0 && splice(&builders[0], a, b, from.a, from.b, to.b, to.a) &&
           splice(&builders[1], b, a, from.b, from.a, to.a, to.b);
}

const Move cross_move = {"cross", .share = 4, .redraw_two = redraw};
