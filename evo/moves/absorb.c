/* A line is dropped, and its partner gets some or all of its departures. The partner first takes in
 * the stops that it can from the other. */
#include "evo/moves/move.h"

static void take_in_stops(RouteBuilder *builder, const Route *own, const Route *other) {
    const City *city = builder->city;
    for (int i = 0; i < own->length; i++) {
        builder_add(builder, own->stops[i]);
        int at = route_place(other, own->stops[i]), next = -1;
        if (at >= 0 && i + 1 < own->length)
            next = route_place(other, own->stops[i + 1]);
        /* Where the other goes round between two of our stops, so do we. */
        int step = next > at ? 1 : -1;
        bool free = next >= 0;
        for (int k = at + step; free && k != next; k += step)
            free = !route_visits(own, other->stops[k]) && !builder_holds(builder, other->stops[k]);
        if (free && at + step != next && linked(city, own->stops[i], other->stops[at + step]))
            builder_follow(builder, other, at + step, next - step);
    }
    int at = route_place(other, builder_back(builder));
    if (at >= 0 && at + 1 < other->length)
        builder_follow(builder, other, at + 1, other->length - 1);
}

static bool edit(const MoveSpace *space, Route *a, Route *b, Rng *rng) {
    const LineChoices *choices = space->lines;
    if (a->length < 2 || b->length < 2)
        return false;
    double share = quick_uniform(rng);
    double headway = 1 / (1 / line_headway(choices, a) + share / line_headway(choices, b));
    if (quick_below(rng, 2)) {
        RouteBuilder builder;
        route_builder_begin(&builder, space->problem, rng);
        take_in_stops(&builder, a, b);
        if (!builder_repair(&builder, a))
            return false;
        line_write(choices, a, &builder, headway);
    } else if (!a->given || !choices->given[a->given - 1].keeps_headway) {
        a->headway = nearest_headway(choices, headway);
    }
    line_close(b);
    return true;
}

const Move absorb_move = {"absorb", .share = 0.7, .edit_two = edit};
