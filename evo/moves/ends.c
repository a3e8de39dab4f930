/* An end loses up to five stops, and either end gains up to five. */
#include "evo/moves/move.h"

/* Mostly 0 or 1, and each further one half as often. */
static int a_few(Rng *rng) {
    return __builtin_ctz(quick_next(rng) | 1U << 5);
}

static bool redraw(RouteBuilder *builder, const Route *route) {
    int cut = a_few(builder->rng), grown = a_few(builder->rng);
    if (cut + grown == 0)
        cut = grown = 1;
    builder_follow(builder, route, 0, route->length - 1);
    builder_cut(builder, cut);
    if (quick_below(builder->rng, 2))
        builder_reverse(builder);
    builder_random_walk(builder, grown);
    return true;
}

const Move ends_move = {"ends", .share = 2, .redraw = redraw};
