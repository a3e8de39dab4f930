/* Another stop takes an inner one's place. */
#include "evo/moves/move.h"

static bool redraw(RouteBuilder *builder, const Route *route) {
    if (route->length < 3)
        return false;
    int at = 1 + quick_below(builder->rng, route->length - 2);
    int stop = random_between(builder, route, route->stops[at - 1], route->stops[at + 1]);
    return stop >= 0 && builder_follow(builder, route, 0, at - 1) && builder_add(builder, stop) &&
           builder_follow(builder, route, at + 1, route->length - 1);
}

const Move replace_move = {"replace", .share = 1, .redraw = redraw};
