/* One route becomes a variant of another. */
#include "evo/moves/move.h"

#include "base/memory.h"

/* Where route time is dear, the routes that coverage can spare crowd onto the cheapest streets. */
static bool redraw(RouteBuilder builders[2], const Route *a, const Route *b) {
    int changed = 1 + quick_below(builders->rng, 3);
    builder_follow(&builders[0], b, 0, b->length - 1);
    builder_cut(&builders[0], max_int(b->length - a->length, 0) + changed);
    if (quick_below(builders->rng, 2))
        builder_reverse(&builders[0]);
    builder_random_walk(&builders[0], changed);
    return builder_follow(&builders[1], b, 0, b->length - 1);
}

const Move imitate_move = {"imitate", .share = 0.5, .redraw_two = redraw};
