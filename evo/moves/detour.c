/* A stretch takes other streets. */
#include "evo/moves/move.h"

#include "base/memory.h"

/* Leaves the route for up to two stops at random, and then heads for a later stop of it by the
 * shortest path, rejoining at the first that it meets. */
static bool redraw(RouteBuilder *builder, const Route *route) {
    const City *city = builder->city;
    int last = route->length - 1, from = quick_below(builder->rng, last);
    int reach = 4 << quick_below(builder->rng, 3);
    int to = min_int(from + 2 + quick_below(builder->rng, reach), last);
    const Stop *next = city->before + city_at(city, route->stops[to], 0);
    builder_follow(builder, route, 0, from);
    builder_random_walk(builder, quick_below(builder->rng, 3));
    int place;
    while ((place = route_place(route, builder_back(builder))) < to)
        if (!builder_add(builder, next[builder_back(builder)]))
            return false;
    return place == last || builder_follow(builder, route, place + 1, last);
}

const Move detour_move = {"detour", .share = 1, .redraw = redraw};
