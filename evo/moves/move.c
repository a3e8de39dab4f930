#include "evo/moves/move.h"

const Move *const MOVES[MOVE_COUNT] = {
#define MOVE(name) &name##_move,
#include "evo/moves/list.h"
#undef MOVE
};

static Route *turned_at_random(Route *route, Rng *rng) {
    if (quick_below(rng, 2))
        route_reverse(route);
    return route;
}

static bool apply_to_one(const Move *move, const Problem *problem, Route *route, Rng *rng) {
    turned_at_random(route, rng);
    RouteBuilder builder;
    route_builder_begin(&builder, problem, rng);
    if (!move->redraw(&builder, route) || !builder_repair(&builder, route))
        return false;
    builder_write(&builder, route);
    return true;
}

static bool apply_to_two(const Move *move, const Problem *problem, Route *routes, Rng *rng) {
    int first = quick_below(rng, 2);
    Route *a = turned_at_random(&routes[first], rng);
    Route *b = turned_at_random(&routes[!first], rng);
    RouteBuilder builders[2];
    route_builder_begin(&builders[0], problem, rng);
    route_builder_begin(&builders[1], problem, rng);
    if (!move->redraw_two(builders, a, b) || !builder_repair(&builders[0], a) ||
        !builder_repair(&builders[1], b))
        return false;
    builder_write(&builders[0], a);
    builder_write(&builders[1], b);
    return true;
}

bool move_apply(const Move *move, const Problem *problem, Route *routes, Rng *rng) {
    return (move_routes(move) == 2 ? apply_to_two : apply_to_one)(move, problem, routes, rng);
}
