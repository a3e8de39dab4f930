#include "infer/links/link_episodes.h"

#include "infer/mdp/greedy.h"

static bool add_greedy_route(const CityBatch *cities, Episode *episode, Arena *arena,
                             Error *error) {
    const Problem *problem = &cities->problems[episode->problem];
    const bool *has_demand = stops_with_demand(cities, episode->problem);
    if (!greedy_start(problem, has_demand, episode, arena))
        return no_route_can_start(problem, error);
    greedy_grow(problem, has_demand, episode, arena);
    return true;
}

/* NULL on failure. */
static Tensor *draw_all(const Builder *builder, Tape *tape, int count, Episode *episodes,
                        Error *error) {
    Arena *host = &tape->worker->host;
    int copies = builder->copies ? builder->copies : 1;
    LinkState *states = TAKE(host, LinkState, count / copies);
    LinkDraw *draws = TAKE(host, LinkDraw, count);
    for (int i = 0; i < count; i++) {
        const LinkGraph *graph = &builder->cities->link_graphs[episodes[i].problem];
        if (i % copies == 0)
            states[i / copies] = observe_links(graph, episodes[i].network, host);
        draws[i] = (LinkDraw){&episodes[i].rng, network_add(episodes[i].network),
                              .trajectory = trajectory_new(graph, i / copies, host)};
    }
    LinkPass pass = {tape,
                     builder->policy,
                     builder->gradient,
                     builder->greedy,
                     .must_connect = builder->link_demand,
                     .count = count / copies,
                     .states = states};
    link_pass_run(&pass);
    if (!draw_routes(&pass, count, draws, error))
        return NULL;
    Trajectory *trajectories = TAKE(host, Trajectory, count);
    float *sums = TAKE(host, float, count);
    for (int i = 0; i < count; i++) {
        trajectories[i] = draws[i].trajectory;
        sums[i] = draws[i].log_probability;
    }
    return tape->recording ? replay_routes(&pass, count, trajectories)
                           : tensor_from(tape, count, 1, sums);
}

/* A route that was trapped between terminals gives way to a greedy one, as all do once stopped. */
Tensor *build_link_routes(const Builder *builder, Tape *tape, int count, Episode *episodes,
                          Error *error) {
    bool stopped =
        !builder->cities->complete || (builder->watch && watch_says_stop(builder->watch));
    range_begin(tape->worker, "rollout");
    Tensor *sums =
        stopped ? tensor_zeros(tape, count, 1) : draw_all(builder, tape, count, episodes, error);
    for (Episode *episode = episodes; sums && episode < episodes + count; episode++) {
        if (!stopped && episode_route(episode)->length >= 2)
            continue;
        episode->network->count -= !stopped;
        if (!add_greedy_route(builder->cities, episode, &tape->worker->host, error))
            sums = NULL;
    }
    range_end(tape->worker);
    return sums;
}
