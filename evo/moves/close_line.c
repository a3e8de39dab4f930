/* A line is dropped. */
#include "evo/moves/move.h"

static bool edit(const MoveSpace *space, Route *line, Rng *rng) {
    if (!line->length)
        return false;
    line_close(line);
    return true;
}

const Move close_line_move = {"close line", .share = 0.3, .edit = edit};
