#include "evo/team.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>

#include "base/memory.h"
#include "evo/opening.h"
#include "transit/eval/score.h"

enum {
    REPEATABLE_CHAINS = 4,
    OPENING_SWEEPS = 3,
    MENDING_SWEEPS = 2000,
    TRIMMING_SWEEPS_AN_ITERATION = 8,
};
static const double BUILDING_SHARE = 0.3, SHARE_TOGETHER = 0.7, SHARE_BEFORE_TRIMMING = 0.15;
static const double OPENING_SHARE = 0.06, MENDING_SHARE = 0.3;
static const double TRIMMING_SHARE = 0.15, HIGHEST_TRIMMED_ALPHA = 0.9;
static const double SCORING_SHARE = 0.03, BYTES_FOR_STACKS = 4e9;

double team_share_left(const Team *team) {
    double spent = team->setting.repeatable ? team->spent : clock_seconds() - team->began;
    bool over = watch_says_stop(team->setting.planner->watch) || !team_check(team, &(Error){0});
    return over ? 0 : fmax(1 - spent / team->budget, 0);
}

Span team_take_span(Team *team, double share) {
    Span span = {clock_seconds(), fmin(share, team_share_left(team)) * team->budget};
    team->spent += span.length;
    return span;
}

void team_tell(const Team *team, const char *measure, double value) {
    watch_tell(team->setting.planner->watch,
               (Progress){"annealing", 1 - team_share_left(team), 1, measure, value});
}

/* Scoring */

/* A chain counts a gap where only one-way fixed routes connect, so the score has the last word. */
static void confirm(Team *team, const Network *network, Standing estimate) {
    const Planner *planner = team->setting.planner;
    double began = clock_seconds();
    Outcome outcome = score_network(planner->problem, network).outcome;
    team->scored_at = clock_seconds();
    team->scoring_seconds = team->scored_at - began;
    Standing exact = {{outcome.trip_minutes, outcome.route_minutes},
                      (outcome.feasible ? 0 : MAX_ROUTES + estimate.faults) +
                          count_duplicates(&team->setting, network)};
    if (team->best.network.count && !goal_prefers(&team->goal, &exact, &team->best_standing))
        return;
    solution_copy(&team->best, &(Solution){*network, outcome});
    team->best_standing = exact;
    team->estimate = estimate;
    planner_keep(planner, &team->best);
}

static void confirm_the_best_chain(Team *team, bool now) {
    const Chain *leader = team->chains[0];
    for (int c = 1; c < team->count; c++)
        if (goal_prefers(&leader->thermostat.stage.goal, &team->chains[c]->best_standing,
                         &leader->best_standing))
            leader = team->chains[c];
    bool due = now || team->setting.repeatable ||
               team->scoring_seconds < SCORING_SHARE * (clock_seconds() - team->scored_at);
    if (due &&
        goal_prefers(&leader->thermostat.stage.goal, &leader->best_standing, &team->estimate))
        confirm(team, &leader->best, leader->best_standing);
}

void team_review(Team *team, bool last_chance) {
    confirm_the_best_chain(team, last_chance);
    Measure shown = team->goal.weights[TRIP_TIME] > 0 ? TRIP_TIME : ROUTE_TIME;
    if (team->goal.weights[!shown] > 0)
        team_tell(team, "best cost", team->best.outcome.cost);
    else
        team_tell(team, shown == TRIP_TIME ? "trip time" : "route time",
                  team->best_standing.minutes[shown]);
}

void team_aim(Team *team, Goal goal, const Network *network) {
    Chain *first = team->chains[0];
    chain_take(first, network);
    team->goal = goal;
    team->best.network.count = 0;
    confirm(team, &first->network, first->now);
    for (int c = 1; c < team->count; c++)
        chain_resume(team->chains[c], &first->network, first->now);
}

void team_return_to_best(Team *team) {
    team_aim(team, team->goal, &team->best.network);
}

/* Islands */

static bool welcome(Team *team, Arrivals arrivals) {
    const Entry *best = NULL;
    for (int i = 0; i < arrivals.count; i++)
        if (goal_prefers(&team->goal, &arrivals.entries[i].standing,
                         best ? &best->standing : &team->best_standing))
            best = &arrivals.entries[i];
    if (best)
        confirm(team, &best->network, chain_measure(team->chains[0], &best->network));
    bool taken = best && network_hash(&best->network) == network_hash(&team->best.network);
    arrivals_free(&arrivals);
    return taken;
}

bool team_meet(Team *team, double span_left) {
    double ahead = team->setting.repeatable ? span_left / team->budget : 0;
    if (!islands_due(&team->islands, 1 - team_share_left(team) - ahead))
        return false;
    Entry own = {team->best_standing, team->best.network};
    return welcome(team, islands_meet(&team->islands, team->setting.planner, 1, &own));
}

void team_part(Team *team) {
    Entry own = {team->best_standing, team->best.network};
    welcome(team, islands_part(&team->islands, team->setting.planner, 1, &own));
}

/* Opening */

/* A few sweeps downhill, which also gauge the rises and the pace. Returns sweeps a second. */
static double settle(const Team *team, Chain *chain) {
    double began = clock_seconds();
    Span span = {began, team->began + OPENING_SHARE * team->budget - began};
    span.length =
        team->setting.repeatable ? OPENING_SWEEPS : fmax(span.length, 0.01 * team->budget);
    chain_begin(chain, (Stage){team->goal, .first_heat = 1e-3, .last_heat = 1e-3}, span);
    while (chain->sweeps < OPENING_SWEEPS && chain_progress(chain) < 1)
        chain_sweep(chain, NULL, 0);
    return chain->sweeps / (clock_seconds() - began);
}

static void open_one(const Team *team, Chain *chain, const Network *start, double building_share) {
    bool repeatable = team->setting.repeatable;
    open_chain(chain, start, repeatable ? INFINITY : team->began + building_share * team->budget,
               repeatable ? MENDING_SWEEPS : MENDING_SHARE * team->budget);
}

/* On a large city the policy is slow, so all threads build one network. */
static bool builds_together(const Team *team) {
    const Planner *planner = team->setting.planner;
    return planner->builder.policy && !team->setting.repeatable &&
           planner->problem->city->stops > LARGE_CITY;
}

/* On a large city, waste is slow to remove while every move has its trips timed. It is quicker to
 * take out all that can go, and then to put back what riders need. */
static bool worth_trimming(const Team *team) {
    const Problem *problem = team->setting.planner->problem;
    const Goal *goal = &team->goal;
    bool balanced = problem->alpha > 0 && problem->alpha <= HIGHEST_TRIMMED_ALPHA;
    return problem->city->stops > LARGE_CITY && goal->weights[ROUTE_TIME] > 0 &&
           (balanced || isfinite(goal->cap));
}

static void open_chains(Team *team, const Network *start) {
    for (int c = 0; c < team->count; c++)
        team->chains[c] = chain_new(&team->setting, rng_fork(team->rng, (uint64_t)c));
    bool repeatable = team->setting.repeatable, together = builds_together(team);
    bool trimming = !start && worth_trimming(team);
    if (together) {
        Chain *first = team->chains[0];
        open_one(team, first, start, trimming ? SHARE_BEFORE_TRIMMING : SHARE_TOGETHER);
        if (first->failure.kind != ERROR_NONE)
            return;
        for (int c = 1; c < team->count; c++)
            open_chain_like(team->chains[c], first);
    }
    double pace = 0;
#pragma omp parallel for schedule(dynamic) num_threads(team->threads) reduction(max : pace)
    for (int c = 0; c < team->count; c++) {
        Chain *chain = team->chains[c];
        if (!together)
            open_one(team, chain, start, BUILDING_SHARE);
        if (chain->failure.kind != ERROR_NONE)
            continue;
        if (c == 0)
            confirm(team, &chain->network, chain->now);
        if (trimming && !goal_excess(&team->goal, &chain->now)) /* or too much must be put back */
            trim_chain(chain,
                       team->budget * (repeatable ? TRIMMING_SWEEPS_AN_ITERATION : TRIMMING_SHARE));
        pace = fmax(pace, settle(team, chain));
    }
    team->sweeps_in_budget = repeatable ? team->budget : pace * team->budget;
}

/* Against the clock, a chain needs a thread of its own, and room for its stack of matrices. */
static int count_chains(const Problem *problem, TeamSettings settings, int threads) {
    if (settings.iterations > 0)
        return settings.chains ? settings.chains : REPEATABLE_CHAINS;
    double bytes = 2 * pow(problem->city->stops, 2) * (log2(problem->limits.routes) + 5);
    int fitting = (int)fmin(fmax(BYTES_FOR_STACKS / bytes, 2), threads);
    return settings.chains ? min_int(settings.chains, threads) : fitting;
}

bool team_open(Team *team, const Planner *planner, TeamSettings settings, Goal goal, Error *error) {
    const Device *device = planner->device;
    const Backend *host = device->backend->wide ? choose_cpu(NULL, error) : device->backend;
    int threads = device->backend->wide ? omp_get_max_threads() : device->threads;
    bool repeatable = settings.iterations > 0;
    *team = (Team){
        .setting = {planner, time_scale_new(planner->problem, host, planner->room),
                    settings.allow_duplicates, repeatable},
        .count = count_chains(planner->problem, settings, threads),
        .rng = settings.rng,
        .began = clock_seconds(),
        .goal = goal,
        .best = solution_new(planner),
    };
    team->threads = min_int(threads, team->count);
    team->budget =
        repeatable ? settings.iterations : fmax(planner->watch->deadline - team->began, 1e-3);
    team->chains = NEW(Chain *, team->count);
    open_chains(team, settings.start);
    if (!team_check(team, error))
        return false;
    team->initial = team->best.outcome;
    confirm_the_best_chain(team, true);
    team->islands = islands_open(team->sweeps_in_budget);
    return team_check(team, error);
}

void team_close(Team *team) {
    for (int c = 0; c < team->count; c++)
        chain_free(team->chains[c]);
    free(team->chains);
    time_scale_free(&team->setting.scale);
    solution_free(&team->best);
}

long team_tried(const Team *team) {
    long tried = 0;
    for (int c = 0; c < team->count; c++)
        tried += team->chains[c]->tried;
    return tried;
}

bool team_check(const Team *team, Error *error) {
    for (int c = 0; c < team->count; c++)
        if (!error_check(&team->chains[c]->failure, error))
            return false;
    return error_check(&team->islands.failure, error);
}

bool check_distinct(const Team *team, Error *error) {
    return !team->best.outcome.feasible || !count_duplicates(&team->setting, &team->best.network) ||
           fail_input(error,
                      "found no network of %d different routes: lower --routes, or give "
                      "--allow-duplicates",
                      team->best.network.count);
}
