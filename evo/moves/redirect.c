/* From some stop on, or from none, the route takes a shortest path elsewhere. */
#include "evo/moves/move.h"

enum { DESTINATIONS = 3 };

/* Of a few stops at random, that to which the builder's front sends the most riders the furthest.
 */
static int destination(const RouteBuilder *builder) {
    const City *city = builder->city;
    int chosen = 0;
    double most = -1;
    for (int i = quick_below(builder->rng, DESTINATIONS); i >= 0; i--) {
        int stop = quick_below(builder->rng, city->stops);
        size_t pair = city_at(city, builder->stops[0], stop);
        double riding = city->demand[pair] * (double)city->drive[pair];
        if (riding > most) {
            most = riding;
            chosen = stop;
        }
    }
    return chosen;
}

static bool redraw(RouteBuilder *builder, const Route *route) {
    int kept = quick_below(builder->rng, route->length + 1);
    if (kept)
        builder_follow(builder, route, 0, kept - 1);
    else
        builder_add(builder, quick_below(builder->rng, builder->city->stops));
    builder_drive(builder, destination(builder));
    if (quick_below(builder->rng, 4))
        builder_reverse(builder); /* so that what is kept survives any excess */
    return true;
}

const Move redirect_move = {"redirect", .share = 1, .redraw = redraw};
