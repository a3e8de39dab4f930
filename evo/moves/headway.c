/* A line runs a step or two more often, or less; or a given one goes back to its own headway. */
#include "evo/moves/move.h"

static bool edit(const MoveSpace *space, Route *line, Rng *rng) {
    if (line->given && line->headway && quick_below(rng, 4) == 0) {
        line->headway = 0;
        return true;
    }
    int steps = quick_below(rng, 4) ? 1 : 2;
    return line_step_headway(space->lines, line, quick_below(rng, 2) ? steps : -steps);
}

const Move headway_move = {"headway", .share = 1, .edit = edit};
