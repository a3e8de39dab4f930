#include "evo/anneal/anneal.h"

#include "evo/anneal/memetic.h"
#include "evo/anneal/rounds.h"

/* Rounding shifts a chain's rider cost a little, and a cap on it must shift too. */
static Goal as_chains_see(const Annealer *annealer) {
    Goal goal = annealer->goal;
    if (goal_capped(&goal) == RIDER_COST)
        goal.cap += annealer->estimate.costs[RIDER_COST] - annealer->best.values.costs[RIDER_COST];
    return goal;
}

static Stage stage_for(const Annealer *annealer, double share) {
    Schedule schedule = annealer_schedule(annealer, annealer->goal, share);
    return (Stage){as_chains_see(annealer), schedule.first_heat, schedule.last_heat,
                   .soft_constraints = !goal_needs_riders(&annealer->goal)};
}

static void cool_once(Annealer *annealer, bool slowly, double share) {
    const SearchParams *params = &annealer->task.params;
    Stage stage = stage_for(annealer, share);
    if (slowly) {
        stage.first_heat *= params->cooling.slow_first_heat / params->cooling.first_heat;
        stage.last_heat *= params->cooling.slow_last_heat / params->cooling.last_heat;
    }
    run_stage(annealer, stage, share);
}

static void cool_in_cycles(Annealer *annealer, long cycles, double share) {
    for (long cycle = 0; cycle < cycles && annealer_share_left(annealer) > 0; cycle++)
        run_stage(annealer, stage_for(annealer, share), share / (double)cycles);
}

static void cool(Annealer *annealer, double share) {
    Schedule schedule = annealer_schedule(annealer, annealer->goal, share);
    if (schedule.strategy == COOL_ONCE)
        cool_once(annealer, schedule.slow_cooling, share);
    else if (schedule.strategy == COOL_IN_CYCLES)
        cool_in_cycles(annealer, schedule.cycles, share);
    else
        memetic_search(annealer, stage_for(annealer, share), share);
}

/* No price favours a network that lies in a hollow of the front, as many of a small city's do. */
static void cool_within_cap(Annealer *annealer, double share) {
    const SearchParams *params = &annealer->task.params;
    int cycles = share > 0 ? params->cooling.within_cap_cycles : 0;
    for (int cycle = 0; cycle < cycles && annealer_share_left(annealer) > 0; cycle++) {
        annealer_restart(annealer, annealer->goal);
        Stage stage = stage_for(annealer, share);
        stage.hard_cap = true;
        stage.first_heat *= cycle % 2 ? 0.5 : 1;
        run_stage(annealer, stage, share / cycles);
    }
}

static void polish(Annealer *annealer, double share) {
    const SearchParams *params = &annealer->task.params;
    if (annealer_share_left(annealer) <= 0)
        return;
    annealer_restart(annealer, annealer->goal);
    Stage stage = stage_for(annealer, share);
    stage.hard_cap = goal_has_cap(&stage.goal);
    stage.first_heat = stage.hard_cap ? sqrt(stage.first_heat * stage.last_heat) : stage.last_heat;
    stage.last_heat *= params->cooling.quenched_heat / params->cooling.last_heat;
    run_stage(annealer, stage, share);
}

static void reach_goal(Annealer *annealer, double share) {
    Schedule schedule = annealer_schedule(annealer, annealer->goal, share);
    cool(annealer, (1 - schedule.polishing_share - schedule.within_cap_share) * share);
    cool_within_cap(annealer, schedule.within_cap_share * share);
    polish(annealer, schedule.polishing_share * share);
}

/* Riders are evaluated only at the end, to break the tie between the cheapest networks. */
static void reach_least_operator_cost(Annealer *annealer, double share) {
    Goal goal = annealer->goal;
    Schedule schedule = annealer_schedule(annealer, goal, share);
    cool(annealer, (1 - schedule.tie_share) * share);
    if (annealer_share_left(annealer) <= 0)
        return;
    annealer->goal = goal_within(OPERATOR_COST, annealer->best.values.costs[OPERATOR_COST]);
    if (schedule.cool_within_tie) {
        annealer_restart(annealer, annealer->goal);
        reach_goal(annealer, schedule.tie_share * share);
    } else {
        polish(annealer, schedule.tie_share * share);
    }
    annealer->goal = goal;
}

void anneal(Annealer *annealer, double share) {
    if (goal_needs_riders(&annealer->goal))
        reach_goal(annealer, share);
    else
        reach_least_operator_cost(annealer, share);
}
