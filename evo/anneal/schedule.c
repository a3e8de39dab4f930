#include "evo/anneal/schedule.h"

#include "base/memory.h"

/* Against the clock, a chain needs a thread of its own, and room for its stack of matrices. */
static int count_chains(const SearchParams *params, const Workload *work) {
    if (work->repeatable)
        return work->chains ? work->chains : params->chains.repeatable_count;
    if (work->chains)
        return min_int(work->chains, work->threads);
    const Problem *problem = work->problem;
    double bytes = 2 * pow(problem->city->stops, 2) * (log2(problem->limits.routes) + 5);
    return (int)fmin(fmax(params->chains.most_bytes / bytes, 2), work->threads);
}

static void decide_by_size(Schedule *schedule, const SearchParams *params, const Workload *work) {
    double stops = work->problem->city->stops, alpha = work->problem->alpha;
    bool large = stops > params->size.large_city, small = stops <= params->size.small_city;
    schedule->default_seconds = clamp(round(stops * stops / params->time.pairs_a_second),
                                      params->time.least_seconds, params->time.most_seconds);
    schedule->link_rule = stops >= params->size.rule_city;
    schedule->shared_start = large && !work->repeatable;
    /* Waste is slow to remove while every move has its riders evaluated. It is quicker to take out
     * all that can go, and then to put back what riders need. */
    bool balanced = alpha > 0 && alpha <= params->initial.most_trimmed_alpha;
    schedule->trim = large && params->initial.trimming_share > 0 &&
                     work->goal.weights[OPERATOR_COST] > 0 &&
                     (balanced || goal_has_cap(&work->goal));
    schedule->slow_evaluation = large;
    schedule->by_estimates = stops >= params->estimates.least_stops;
    if (work->destinations >= params->estimates.least_sampled)
        schedule->sampled_destinations = params->estimates.sample;
    schedule->chains = count_chains(params, work);
    schedule->tie_share = small ? params->cooling.small_city_tie_share : params->cooling.tie_share;
    schedule->cool_within_tie = small;
}

/* The less time there is, the cooler a cooling must begin. */
static void decide_heat(Schedule *schedule, const SearchParams *params, const Workload *work) {
    double stops = work->problem->city->stops, sweeps = work->share * work->sweeps;
    double enough =
        fmin(params->cooling.sweeps_for_full_heat, params->cooling.full_heat_sweeps_a_stop * stops);
    double leisure = sqrt(fmin(sweeps / enough, 1) + 1e-4);
    schedule->first_heat = params->cooling.first_heat * leisure;
    schedule->last_heat = params->cooling.last_heat * sqrt(leisure);
    schedule->slow_cooling = sweeps > params->cooling.cycle_sweeps;
    double cycle =
        fmin(params->cooling.cycle_sweeps, params->cooling.cycle_sweeps_a_pair * stops * stops);
    schedule->cycles = lround(clamp(sweeps / cycle, 1, 1e6));
}

static void decide_strategy(Schedule *schedule, const SearchParams *params, const Workload *work) {
    int routes = work->problem->limits.routes, chains = schedule->chains;
    bool many = routes >= params->size.many_routes;
    bool riders = goal_needs_riders(&work->goal), capped = goal_has_cap(&work->goal);
    double sweeps = work->share * work->sweeps * chains / pow(max_int(routes, 6), 2);
    schedule->ample_time = !many && sweeps >= params->cooling.ample_sweeps;
    /* With many routes, a child is too unlike either parent for a brief annealing to improve it. */
    schedule->strategy = riders && many ? COOL_ONCE
                         : riders && !capped && sweeps >= params->memetic.least_sweeps
                             ? MEMETIC
                             : COOL_IN_CYCLES;
    /* Chains that split the routes all add to one network, but miss moves across the split. */
    bool hurried = routes >= 2 * chains && work->sweeps < params->chains.sweeps_to_work_apart;
    schedule->split_routes =
        params->chains.split_routes && riders && chains > 1 && (many || hurried);
    schedule->within_cap_share =
        capped && schedule->ample_time ? params->cooling.within_cap_share : 0;
    schedule->polishing_share =
        capped ? params->cooling.capped_polishing_share : params->cooling.polishing_share;
}

Schedule schedule_for(const SearchParams *params, Workload work) {
    Schedule schedule = {0};
    decide_by_size(&schedule, params, &work);
    decide_heat(&schedule, params, &work);
    decide_strategy(&schedule, params, &work);
    return schedule;
}

bool builtin_policy_pays(const SearchParams *params, int stops, int iterations, double seconds) {
    return stops > params->size.large_city && stops <= params->policy.most_stops &&
           (iterations ? iterations <= params->policy.sweeps
                       : seconds <= params->policy.seconds_a_stop * stops);
}
