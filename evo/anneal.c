#include "evo/anneal.h"

#include <math.h>

#include "evo/breed.h"

static const double FIRST_HEAT = 0.5, LAST_HEAT = 0.03, QUENCHED_HEAT = 0.005;
static const double SLOW_FIRST_HEAT = 0.27, SLOW_LAST_HEAT = 0.045;
static const double SWEEPS_FOR_FULL_HEAT = 400, SWEEPS_A_CYCLE = 1e4, MOST_CYCLES = 1e6;
static const double MELTING = 4; /* times the first heat, for some cycles to lose their bearings */
static const double LAST_SHARE = 0.02, LAST_SHARE_WITH_CAP = 0.1, SHARE_WITHIN_CAP = 0.3;
enum { CYCLES_WITHIN_CAP = 4 };

/* A small city has many unlike networks of the least route time, and is quick to find one. */
enum { SMALL_CITY = 40 };
static const double TIE_SHARE = 0.04, SMALL_TIE_SHARE = 0.6;

Stage cooling(const Team *team, Goal goal, double share) {
    double enough = fmin(SWEEPS_FOR_FULL_HEAT, 3 * team->setting.planner->problem->city->stops);
    double leisure = sqrt(fmin(share * team->sweeps_in_budget / enough, 1) + 1e-4);
    return (Stage){goal, FIRST_HEAT * leisure, LAST_HEAT * sqrt(leisure),
                   .lenient = goal.weights[TRIP_TIME] <= 0 && !isfinite(goal.cap)};
}

/* Rounded hops shift a chain's trip times a little, and its cap must shift with them. */
static Goal as_chains_see(const Team *team) {
    Goal goal = team->goal;
    if (goal_capped(&goal) == TRIP_TIME)
        goal.cap += team->estimate.minutes[TRIP_TIME] - team->best_standing.minutes[TRIP_TIME];
    return goal;
}

/* A very slow cooling has nothing to find while it is hot, or once it has frozen. */
static void cool_once(Team *team, Stage stage, double share) {
    if (share * team->sweeps_in_budget > SWEEPS_A_CYCLE) {
        stage.first_heat *= SLOW_FIRST_HEAT / FIRST_HEAT;
        stage.last_heat *= SLOW_LAST_HEAT / LAST_HEAT;
    }
    team_run(team, stage, share);
}

static void cool_in_cycles(Team *team, Stage stage, double share) {
    double sweeps = fmin(SWEEPS_A_CYCLE, 2 * pow(team->setting.planner->problem->city->stops, 2));
    long cycles = lround(fmin(fmax(share * team->sweeps_in_budget / sweeps, 1), MOST_CYCLES));
    double usual_heat = stage.first_heat;
    for (long cycle = 0; cycle < cycles && team_share_left(team) > 0; cycle++) {
        stage.goal = as_chains_see(team);
        stage.first_heat = cycle % 2 ? MELTING * usual_heat : usual_heat;
        team_run(team, stage, share / (double)cycles);
    }
}

/* With few routes, or no trips to time, much is luck, and several coolings beat one very slow one.
 * Over many routes luck averages out. */
static void cool(Team *team, double share) {
    Stage stage = cooling(team, as_chains_see(team), share);
    if (!stage.lenient && team->best.network.count >= MANY_ROUTES)
        cool_once(team, stage, share);
    else if (!stage.lenient && !isfinite(stage.goal.cap) && time_to_breed(team, share))
        breed(team, stage, share);
    else
        cool_in_cycles(team, stage, share);
}

/* No price favours a network that lies in a hollow of the front, as many of a small city's do. */
static void cool_within_cap(Team *team, double share) {
    for (int cycle = 0; cycle < CYCLES_WITHIN_CAP && team_share_left(team) > 0; cycle++) {
        team_return_to_best(team);
        Stage stage = cooling(team, as_chains_see(team), share);
        stage.strict = true;
        stage.first_heat *= cycle % 2 ? 0.5 : MELTING;
        team_run(team, stage, share / CYCLES_WITHIN_CAP);
    }
}

static void polish(Team *team, double share) {
    if (team_share_left(team) <= 0)
        return;
    team_return_to_best(team);
    Stage stage = cooling(team, as_chains_see(team), share);
    stage.strict = isfinite(stage.goal.cap);
    stage.first_heat = stage.strict ? sqrt(stage.first_heat * stage.last_heat) : stage.last_heat;
    stage.last_heat *= QUENCHED_HEAT / LAST_HEAT;
    team_run(team, stage, share);
}

static void reach_goal(Team *team, double share) {
    bool capped = isfinite(team->goal.cap);
    double last = capped ? LAST_SHARE_WITH_CAP : LAST_SHARE;
    double within = capped && time_to_breed(team, share) ? SHARE_WITHIN_CAP : 0;
    cool(team, (1 - last - within) * share);
    if (within > 0)
        cool_within_cap(team, within * share);
    polish(team, last * share);
}

/* Route time alone needs no trips timed, until they break the tie. */
void anneal(Team *team, double share) {
    Goal goal = team->goal;
    if (goal.weights[TRIP_TIME] > 0 || isfinite(goal.cap)) {
        reach_goal(team, share);
        return;
    }
    double tie =
        team->setting.planner->problem->city->stops <= SMALL_CITY ? SMALL_TIE_SHARE : TIE_SHARE;
    cool(team, (1 - tie) * share);
    if (team_share_left(team) > 0) {
        team_aim(team, goal_within(ROUTE_TIME, team->best_standing.minutes[ROUTE_TIME]),
                 &team->best.network);
        (tie == TIE_SHARE ? polish : reach_goal)(team, tie * share);
    }
    team->goal = goal;
}
