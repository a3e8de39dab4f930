/* First each end of the curve is annealed. Then each chain, again and again, picks a route time
 * between the ends and anneals the nearest network there. Every network on the way is offered to
 * the frontier. */
#include "evo/front.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "evo/anneal.h"
#include "evo/breed.h"
#include "transit/eval/score.h"

static const double QUICKEST_SHARE = 0.08, CHEAPEST_SHARE = 0.12, FINISHING_SHARE = 0.03;
static const double FEWEST_SWEEPS_A_ROUND = 12, FEWEST_ROUNDS = 3, MOST_ROUNDS = 150;
static const double WARM_START = 0.35; /* of the usual first heat */
static const double FEWEST_POINTS = 12, MOST_POINTS = 1000, SECONDS_TO_WRITE_ONE = 0.003;

/* Route times span about two e-folds, and there must be time to score and write each network. */
static double band_width(const Team *team) {
    double stops = team->setting.planner->problem->city->stops;
    double points = team->setting.repeatable
                        ? MOST_POINTS * pow(150 / stops, 2)
                        : FINISHING_SHARE * team->budget /
                              (team->scoring_seconds / team->threads + SECONDS_TO_WRITE_ONE);
    return 2 / fmin(fmax(points, FEWEST_POINTS), MOST_POINTS);
}

static void offer_all(Frontier *frontier, int count, const Entry *entries) {
    for (int i = 0; i < count; i++)
        frontier_offer(frontier, &entries[i].network, &entries[i].standing);
}

static void gather(Team *team, Frontier *all) {
    for (int c = 0; c < team->count; c++)
        offer_all(all, team->chains[c]->frontier->count, team->chains[c]->frontier->entries);
}

static void welcome(Frontier *frontier, Arrivals arrivals) {
    offer_all(frontier, arrivals.count, arrivals.entries);
    arrivals_free(&arrivals);
}

/* The trip time that a minute of route time buys thereabouts, or 0 if that is not known. */
static double slope_at(const Frontier *frontier, double route_minutes) {
    const Standing *low =
        &frontier->entries[max_int(frontier_find(frontier, 0.9 * route_minutes), 0)].standing;
    int above = min_int(frontier_find(frontier, 1.1 * route_minutes) + 1, frontier->count - 1);
    const Standing *high = &frontier->entries[above].standing;
    double run = high->minutes[ROUTE_TIME] - low->minutes[ROUTE_TIME];
    return run > 0 ? (low->minutes[TRIP_TIME] - high->minutes[TRIP_TIME]) / run : 0;
}

static double within_a_factor(double factor, Rng *rng) {
    return pow(factor, 2 * quick_uniform(rng) - 1);
}

static const Entry *entry_near(const Frontier *frontier, double route_minutes) {
    return &frontier->entries[max_int(frontier_find(frontier, route_minutes), 0)];
}

/* `place` is from 0 at the cheapest network to 1 at the quickest. */
static void explore(Chain *chain, const Frontier *all, double place, Stage stage, Span span,
                    bool breeding) {
    double low = all->entries[0].standing.minutes[ROUTE_TIME] + 1e-6;
    double target =
        low * pow(all->entries[all->count - 1].standing.minutes[ROUTE_TIME] / low, place);
    const Entry *nearest = entry_near(all, target);
    stage.goal = (Goal){{1, slope_at(all, target) * within_a_factor(1.3, &chain->rng)}, INFINITY};
    stage.first_heat *= WARM_START * within_a_factor(2.5, &chain->rng);
    chain_resume(chain, &nearest->network, nearest->standing);
    chain_begin(chain, stage, span);
    if (breeding && quick_below(&chain->rng, 2))
        cross_networks(chain, &nearest->network,
                       &entry_near(all, target * within_a_factor(1.4, &chain->rng))->network);
    while (chain_progress(chain) < 1)
        chain_sweep(chain, NULL, 0);
}

static double share_to_explore(const Team *team) {
    return team_share_left(team) - (team->setting.repeatable ? 0 : FINISHING_SHARE);
}

static void fill_in(Team *team, Frontier *all) {
    double share = share_to_explore(team);
    if (share <= 0 || !all->count)
        return;
    bool breeding = time_to_breed(team, share);
    long rounds =
        lround(fmin(fmax(share * team->sweeps_in_budget / FEWEST_SWEEPS_A_ROUND, FEWEST_ROUNDS),
                    breeding ? 1e15 : MOST_ROUNDS));
    Stage stage = cooling(team, goal_within(ROUTE_TIME, INFINITY), breeding ? share : share / 10);
    for (long round = 0; round < rounds && share_to_explore(team) > 0; round++) {
        Span span = team_take_span(team, share_to_explore(team) / (double)(rounds - round));
#pragma omp parallel for schedule(dynamic) num_threads(team->threads)
        for (int c = 0; c < team->count; c++) /* steps of the golden ratio spread evenly */
            explore(team->chains[c], all,
                    fmod((double)(round * team->count + c + 1) * 0.6180339887, 1), stage, span,
                    breeding);
        gather(team, all);
        if (islands_due(&team->islands, 1 - team_share_left(team)))
            welcome(all,
                    islands_meet(&team->islands, team->setting.planner, all->count, all->entries));
        team_tell(team, "networks", all->count);
    }
}

static void rescore(const Team *team, Frontier *estimated, Frontier *exact) {
#pragma omp parallel for schedule(dynamic) num_threads(team->threads)
    for (int i = 0; i < estimated->count; i++) {
        Entry *entry = &estimated->entries[i];
        Outcome outcome = score_network(team->setting.planner->problem, &entry->network).outcome;
        entry->standing =
            (Standing){{outcome.trip_minutes, outcome.route_minutes}, !outcome.feasible};
    }
    offer_all(exact, estimated->count, estimated->entries);
}

static void trace(Team *team, Frontier *exact) {
    Frontier all = {.band = band_width(team)}, *own = NEW(Frontier, team->count);
    for (int c = 0; c < team->count; c++) {
        own[c].band = all.band;
        team->chains[c]->frontier = &own[c];
        chain_note(team->chains[c]);
    }
    anneal(team, QUICKEST_SHARE);
    frontier_offer(exact, &team->best.network, &team->best_standing);
    team_aim(team, (Goal){{[ROUTE_TIME] = 1}, INFINITY}, &team->best.network);
    anneal(team, CHEAPEST_SHARE);
    frontier_offer(exact, &team->best.network, &team->best_standing);
    frontier_offer(&all, &team->best.network, &team->best_standing);
    gather(team, &all);
    fill_in(team, &all);
    const Planner *planner = team->setting.planner;
    welcome(&all, islands_part(&team->islands, planner, all.count, all.entries));
    welcome(exact, islands_part(&team->islands, planner, exact->count, exact->entries));
    rescore(team, &all, exact);
    for (int c = 0; c < team->count; c++)
        frontier_free(&own[c]);
    frontier_free(&all);
    free(own);
}

bool find_front(const Device *device, const Problem *problem, const Policy *policy,
                PlanSettings settings, const Watch *watch, Front *front, Error *error) {
    *front = (Front){0};
    WorkerMark mark = worker_mark(device->workers[0]);
    Planner planner;
    bool ok = prepare_search(&planner, device, problem, policy, &settings, watch, error);
    if (ok) {
        Team team;
        ok = team_open(&team, &planner, team_settings(&settings),
                       (Goal){{[TRIP_TIME] = 1}, INFINITY}, error);
        if (ok)
            trace(&team, &front->frontier);
        front->tried = team_tried(&team);
        ok = ok && team_check(&team, error) && islands_count(&front->tried, error) &&
             (front->frontier.count || check_distinct(&team, error));
        team_close(&team);
    }
    worker_rewind(device->workers[0], mark);
    return ok;
}
