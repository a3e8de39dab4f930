/* A stop comes between two others. */
#include "evo/moves/move.h"

static bool redraw(RouteBuilder *builder, const Route *route) {
    int at = quick_below(builder->rng, route->length - 1);
    int stop = random_between(builder, route, route->stops[at], route->stops[at + 1]);
    return stop >= 0 && builder_follow(builder, route, 0, at) && builder_add(builder, stop) &&
           builder_follow(builder, route, at + 1, route->length - 1);
}

const Move insert_move = {"insert", .share = 1, .redraw = redraw};
