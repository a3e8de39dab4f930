/* A stop leaves one route and joins another. */
#include "evo/moves/move.h"

static bool can_leave(const City *city, const Route *route, int at) {
    return at == 0 || at == route->length - 1 ||
           linked(city, route->stops[at - 1], route->stops[at + 1]);
}

/* The place on the route that the stop can follow, or -1. */
static int place_to_join(const City *city, const Route *route, int stop) {
    if (route_visits(route, stop))
        return -1;
    for (int at = route->length - 1; at >= 0; at--)
        if (linked(city, stop, route->stops[at]) &&
            (at == route->length - 1 || linked(city, stop, route->stops[at + 1])))
            return at;
    return -1;
}

static bool redraw(RouteBuilder builders[2], const Route *a, const Route *b) {
    int first = quick_below(builders->rng, a->length);
    for (int i = 0; i < a->length; i++) {
        int at = (first + i) % a->length;
        int after =
            can_leave(builders->city, a, at) ? place_to_join(builders->city, b, a->stops[at]) : -1;
        if (after < 0)
            continue;
        for (int k = 0; k < a->length; k++)
            if (k != at)
                builder_add(&builders[0], a->stops[k]);
        builder_follow(&builders[1], b, 0, after);
        builder_add(&builders[1], a->stops[at]);
        return after == b->length - 1 || builder_follow(&builders[1], b, after + 1, b->length - 1);
    }
    return false;
}

const Move hand_over_move = {"hand over", .share = 0.5, .redraw_two = redraw};
