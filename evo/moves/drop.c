/* An inner stop is left out. */
#include "evo/moves/move.h"

static bool redraw(RouteBuilder *builder, const Route *route) {
    int inner = route->length - 2, first = quick_below(builder->rng, route->length);
    for (int i = 0; i < inner; i++) {
        int at = 1 + (first + i) % inner;
        if (linked(builder->city, route->stops[at - 1], route->stops[at + 1]))
            return builder_follow(builder, route, 0, at - 1) &&
                   builder_follow(builder, route, at + 1, route->length - 1);
    }
    return false;
}

const Move drop_move = {"drop", .share = 1, .redraw = redraw};
