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

static void write_route(const MoveSpace *space, const RouteBuilder *builder, Route *route) {
    if (space->lines)
        line_reroute(space->lines, route, builder);
    else
        builder_write(builder, route);
}

static bool apply_to_one(const Move *move, const MoveSpace *space, Route *route, Rng *rng) {
    turned_at_random(route, rng);
    if (move->edit)
        return move->edit(space, route, rng);
    if (route->length < 2)
        return false;
    RouteBuilder builder;
    route_builder_begin(&builder, space->problem, rng);
    if (!move->redraw(&builder, route) || !builder_repair(&builder, route))
        return false;
    write_route(space, &builder, route);
    return true;
}

static bool apply_to_two(const Move *move, const MoveSpace *space, Route *routes, Rng *rng) {
    int first = quick_below(rng, 2);
    Route *a = turned_at_random(&routes[first], rng);
    Route *b = turned_at_random(&routes[!first], rng);
    if (move->edit_two)
        return move->edit_two(space, a, b, rng);
    if (a->length < 2 || b->length < 2)
        return false;
    RouteBuilder builders[2];
    route_builder_begin(&builders[0], space->problem, rng);
    route_builder_begin(&builders[1], space->problem, rng);
    if (!move->redraw_two(builders, a, b) || !builder_repair(&builders[0], a) ||
        !builder_repair(&builders[1], b))
        return false;
    write_route(space, &builders[0], a);
    write_route(space, &builders[1], b);
    return true;
}

bool move_apply(const Move *move, const MoveSpace *space, Route *routes, Rng *rng) {
    return (move_routes(move) == 2 ? apply_to_two : apply_to_one)(move, space, routes, rng);
}
