/* One problem made ready for planning on a device: what LC-n and the searches share. */
#pragma once

#include "base/watch.h"
#include "infer/rollout.h"
#include "kernels/device.h"

/* A network and what the evaluator made of it. */
typedef struct {
    Network network;
    Outcome outcome;
} Solution;

/* Is shown each new best network of a search, by one thread at a time. */
typedef struct {
    void (*keep)(void *context, const Solution *best);
    void *context;
} Keeper;

typedef struct {
    const Device *device;
    const Problem *problem;
    const Watch *watch;
    int batch_size; /* episodes that one worker advances together */
    int room;       /* the most stops that a route of any network here may have */
    CityBatch cities;
    Builder builder;
    Keeper keeper; /* optional */
} Planner;

/* A batch size of 0 suits the device. `policy` may be NULL. The planner must not move, and lives
 * in the first worker's arenas. The watch must last as long. */
bool planner_open(Planner *planner, const Device *device, const Problem *problem,
                  const Policy *policy, int batch_size, const Watch *watch, Error *error);

/* How many threads so many episodes keep busy. A single batch leaves them all to the kernels. */
int planner_threads(const Planner *planner, int episodes);

static inline void planner_keep(const Planner *planner, const Solution *best) {
    if (planner->keeper.keep)
        planner->keeper.keep(planner->keeper.context, best);
}

/* With an empty network that has room for any of this planner's. */
Solution solution_new(const Planner *planner);
void solution_copy(Solution *to, const Solution *from);
void solution_free(Solution *solution);
