/* A given route comes back, in an empty place or in that of a line much like it. */
#include "evo/moves/move.h"

enum { DRAWS = 8 };

static int shared_stops(const Route *a, const Route *b) {
    int shared = 0;
    for (int i = 0; i < a->length; i++)
        shared += route_visits(b, a->stops[i]);
    return shared;
}

static bool edit(const MoveSpace *space, Route *line, Rng *rng) {
    const LineChoices *choices = space->lines;
    if (line->given || !choices->given_count)
        return false;
    const Route *likest = NULL;
    int most = -1;
    for (int draw = 0; draw < DRAWS; draw++) {
        const Route *given = &choices->given[quick_below(rng, choices->given_count)].route;
        int shared = shared_stops(line, given);
        if (shared > most) {
            most = shared;
            likest = given;
        }
    }
    uint8_t headway = line->headway;
    route_copy(line, likest);
    if (headway && !choices->given[line->given - 1].keeps_headway && quick_below(rng, 2))
        line->headway = headway;
    return true;
}

const Move restore_move = {"restore", .share = 0.3, .edit = edit};
