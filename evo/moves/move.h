/* A move changes one route or two, given only the problem and random numbers. It keeps routes on
 * links, free of repeats, within the limits and ending at terminals. */
#pragma once

#include "evo/moves/lines.h"
#include "evo/moves/route_builder.h"

typedef struct {
    const Problem *problem;
    const LineChoices *lines; /* NULL unless routes have headways */
} MoveSpace;

typedef struct {
    const char *name;
    double share; /* of the time that is not shared out by gain, relative to other moves' */

    /* A move has one of these four. For the first two, routes come turned at random and builders
     * come empty. If it returns true, what it has built is repaired and takes the routes' place. */
    bool (*redraw)(RouteBuilder *builder, const Route *route);
    bool (*redraw_two)(RouteBuilder builders[2], const Route *a, const Route *b);

    /* These are for routes with headways. They change them in place, and may be given empty ones.
     */
    bool (*edit)(const MoveSpace *space, Route *line, Rng *rng);
    bool (*edit_two)(const MoveSpace *space, Route *a, Route *b, Rng *rng);
} Move;

#define MOVE(name) extern const Move name##_move;
#include "evo/moves/list.h"
#undef MOVE

typedef enum {
#define MOVE(name) MOVE_##name,
#include "evo/moves/list.h"
#undef MOVE
    MOVE_COUNT
} MoveId;

extern const Move *const MOVES[MOVE_COUNT];

static inline int move_routes(const Move *move) {
    return move->redraw_two || move->edit_two ? 2 : 1;
}

static inline bool move_needs_headways(const Move *move) {
    return move->edit || move->edit_two;
}

/* Changes move_routes(move) routes in place. If it returns false, they are at most turned round. */
bool move_apply(const Move *move, const MoveSpace *space, Route *routes, Rng *rng);
