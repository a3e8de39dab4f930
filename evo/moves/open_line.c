/* An empty route becomes a line along a shortest path, between stops with many trips. */
#include "evo/moves/move.h"

enum { DRAWS = 16 };

static bool edit(const MoveSpace *space, Route *line, Rng *rng) {
    const City *city = space->problem->city;
    const LineChoices *choices = space->lines;
    if (line->length)
        return false;
    int from = 0, to = 0;
    double most = -1;
    for (int draw = quick_below(rng, DRAWS); draw >= 0; draw--) {
        int a = quick_below(rng, city->stops), b = quick_below(rng, city->stops);
        double riding =
            city->demand[city_at(city, a, b)] * (double)city->drive[city_at(city, a, b)];
        if (riding > most) {
            most = riding;
            from = a;
            to = b;
        }
    }
    RouteBuilder builder;
    route_builder_begin(&builder, space->problem, rng);
    builder_add(&builder, from);
    builder_drive(&builder, to);
    if (!builder_repair(&builder, line))
        return false;
    int longer_half = (choices->headway_count + 1) / 2;
    line_write(choices, line, &builder,
               choices->headways[choices->headway_count - 1 - quick_below(rng, longer_half)]);
    return true;
}

const Move open_line_move = {"open line", .share = 0.3, .edit = edit};
