#include "evo/ea/mutator.h"

bool mutate_rebuild(const Planner *planner, Worker *worker, int count, Episode *episodes,
                    Error *error) {
    for (Episode *episode = episodes; episode < episodes + count; episode++)
        network_remove(episode->network, rng_below(&episode->rng, episode->network->count));
    return add_route(&planner->builder, worker, count, episodes, error);
}
