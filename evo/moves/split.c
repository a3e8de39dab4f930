/* A line and an empty route become two lines: its two parts, which meet or overlap. */
#include "evo/moves/move.h"

static bool edit(const MoveSpace *space, Route *a, Route *b, Rng *rng) {
    const LineChoices *choices = space->lines;
    Route *whole = a->length ? a : b, *empty = a->length ? b : a;
    if (whole->length < 3 || empty->length)
        return false;
    int last = whole->length - 1, end = 1 + quick_below(rng, last - 1);
    bool overlap = quick_below(rng, 2);
    RouteBuilder head, tail;
    route_builder_begin(&head, space->problem, rng);
    route_builder_begin(&tail, space->problem, rng);
    builder_follow(&head, whole, 0, end);
    builder_follow(&tail, whole, overlap ? quick_below(rng, end) : end, last);
    if (!builder_repair(&head, empty) || !builder_repair(&tail, empty))
        return false;
    double headway = line_headway(choices, whole);
    line_write(choices, whole, &head, headway);
    line_write(choices, empty, &tail, headway);
    line_step_headway(choices, whole, quick_below(rng, 3) - !overlap);
    line_step_headway(choices, empty, quick_below(rng, 3) - !overlap);
    return true;
}

const Move split_move = {"split", .share = 0.3, .edit_two = edit};
