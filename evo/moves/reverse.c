/* A stretch or a tail is driven the other way round. */
#include "evo/moves/move.h"

/* Takes a link from one of the route's stops to a later one. From there it runs back along the
 * route, and goes on to the rest if a link leads there. Or the route is a ring, and opens anew. */
static bool redraw(RouteBuilder *builder, const Route *route) {
    int last = route->length - 1;
    int to = quick_below(builder->rng, 2) ? last : quick_below(builder->rng, route->length);
    int from = route_place(route, random_neighbour(builder->city, route->stops[to], builder->rng));
    if (from < 0 || from >= to - 1)
        return false;
    if (to == last && from == 0) {
        int cut = quick_below(builder->rng, last);
        return builder_follow(builder, route, cut + 1, last) &&
               builder_follow(builder, route, 0, cut);
    }
    builder_follow(builder, route, 0, from);
    builder_follow(builder, route, to, from + 1);
    return to == last || (linked(builder->city, builder_back(builder), route->stops[to + 1]) &&
                          builder_follow(builder, route, to + 1, last));
}

const Move reverse_move = {"reverse", .share = 1, .redraw = redraw};
