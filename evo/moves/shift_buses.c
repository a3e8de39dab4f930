/* One line runs less often and another more, which a full budget still allows. */
#include "evo/moves/move.h"

static bool edit(const MoveSpace *space, Route *a, Route *b, Rng *rng) {
    Route slower = *a, faster = *b;
    if (!line_step_headway(space->lines, &slower, quick_below(rng, 4) ? 1 : 2) ||
        !line_step_headway(space->lines, &faster, quick_below(rng, 4) ? -1 : -2))
        return false;
    a->headway = slower.headway;
    b->headway = faster.headway;
    return true;
}

const Move shift_buses_move = {"shift buses", .share = 0.7, .edit_two = edit};
