/* Two lines become one, which runs along the first until it meets the second, or to its end and
 * then by the shortest path to the second. */
#include "evo/moves/move.h"

static bool edit(const MoveSpace *space, Route *a, Route *b, Rng *rng) {
    const LineChoices *choices = space->lines;
    if (a->length < 2 || b->length < 2)
        return false;
    RouteBuilder builder;
    route_builder_begin(&builder, space->problem, rng);
    int meeting = -1; /* the place on b, as near its end as a comes */
    builder_follow(&builder, a, 0, a->length - 1);
    for (int at = b->length - 1; at >= 0 && meeting < 0; at--)
        meeting = builder_holds(&builder, b->stops[at]) ? at : -1;
    if (meeting >= 0)
        builder_cut(&builder, a->length - 1 - route_place(a, b->stops[meeting]));
    else if (!builder_drive(&builder, b->stops[0]))
        return false;
    int next = meeting < 0 ? 1 : meeting + 1;
    if (next < b->length)
        builder_follow(&builder, b, next, b->length - 1);
    if (!builder_repair(&builder, a))
        return false;
    line_write(choices, a, &builder, line_headway(choices, quick_below(rng, 2) ? a : b));
    if (quick_below(rng, 2))
        line_step_headway(choices, a, -1);
    line_close(b);
    return true;
}

const Move join_move = {"join", .share = 0.5, .edit_two = edit};
