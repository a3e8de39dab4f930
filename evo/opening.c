#include "evo/opening.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "evo/course.h"

enum { PATHS_A_ROUTE = 64, TRIES_TO_DIFFER = 100, SWEEPS_BEFORE_STIRRING = 16 };
static const double FIRST_TRIMMING_HEAT = 0.5, LAST_TRIMMING_HEAT = 0.03;
static const double SHARE_TO_JUDGE_PACE = 0.15;

static void mark_served(const Network *network, bool *served) {
    for (const Route *route = network->routes; route != network_end(network); route++)
        for (int i = 0; i < route->length; i++)
            served[route->stops[i]] = true;
}

/* Likelier one that is not served yet. */
static int random_stop(const City *city, const bool *served, Rng *rng) {
    int stop = quick_below(rng, city->stops);
    for (int tries = 0; tries < 8 && (served[stop] || !city->terminal[stop]); tries++)
        stop = quick_below(rng, city->stops);
    return stop;
}

/* Of some shortest paths, that which serves the most new stops. False if none makes a route. */
static bool add_direct_route(const Problem *problem, Network *network, Rng *rng) {
    bool *served = NEW(bool, problem->city->stops);
    mark_served(&problem->fixed, served);
    mark_served(network, served);
    int most = -1;
    for (int path = 0; path < PATHS_A_ROUTE; path++) {
        Course course;
        course_begin(&course, problem, rng);
        course_add(&course, random_stop(problem->city, served, rng));
        course_drive(&course, random_stop(problem->city, served, rng));
        if (!course_mend(&course, &(Route){0}))
            continue;
        int gained = 0;
        for (int i = 0; i < course.length; i++)
            gained += !served[course.stops[i]];
        if (gained > most)
            course_write(&course,
                         most < 0 ? network_add(network) : &network->routes[network->count - 1]);
        most = max_int(most, gained);
    }
    free(served);
    return most >= 0;
}

/* At once, since a search that is stopped before it has mended anything must not repeat a route. */
static void make_last_route_differ(Chain *chain, Network *network) {
    Network last = {1, 1, network->room, &network->routes[network->count - 1]};
    Episode episode = {0, &last, chain->rng};
    for (int i = 0;
         i < TRIES_TO_DIFFER && is_duplicate(chain->setting, network, network->count - 1); i++)
        mutate_ends(chain->setting->planner, NULL, 1, &episode, NULL);
    chain->rng = episode.rng;
}

/* These stages time no trips, so their moves are far too quick for the policy to keep up with. */
static void begin_untimed(Chain *chain, Stage stage, double length) {
    chain->portfolio = portfolio_new(false);
    chain_begin(chain, stage, (Span){clock_seconds(), length});
}

/* Takes only moves that mend a fault, so as to spare the routes, and stirs when there are none. */
static void mend(Chain *chain, double patience) {
    begin_untimed(chain, (Stage){.goal = {.cap = INFINITY}, 1, 1}, patience);
    for (int stalled = 0; chain->now.faults && chain_progress(chain) < 1;) {
        int before = chain->now.faults;
        chain->thermostat.stage.only_mend = stalled < SWEEPS_BEFORE_STIRRING;
        chain_sweep(chain, NULL, 0);
        stalled = chain->now.faults < before ? 0 : stalled + 1;
    }
}

/* What moves cost and gained without trips to time would mislead the stages that follow. */
static void start_afresh(Chain *chain, const Network *network) {
    chain->portfolio = portfolio_new(chain->with_policy);
    chain->thermostat = (Thermostat){0};
    chain_take(chain, network);
}

/* A policy that is cut short has used the time and left the city uncovered, so it gives up as soon
 * as its pace is known to be too slow. */
static bool can_finish(Span allowed, double share_built) {
    double used = (clock_seconds() - allowed.began) / allowed.length;
    return allowed.length > 0 && used < fmax(share_built, SHARE_TO_JUDGE_PACE);
}

static bool complete(Chain *chain, Network *network, double last_start) {
    const Planner *planner = chain->setting->planner;
    int missing = planner->problem->limits.routes - network->count;
    Span allowed = {clock_seconds(), last_start - clock_seconds()};
    for (int built = 0; built < missing; built++) {
        chain->with_policy = chain->with_policy && !watch_says_stop(planner->watch) &&
                             can_finish(allowed, (double)built / missing);
        if (chain->with_policy || !add_direct_route(planner->problem, network, &chain->rng)) {
            if (!chain_build_routes(chain, chain->with_policy, 1, network))
                return false;
            route_copy(network_add(network), chain->offers.routes);
        }
        make_last_route_differ(chain, network);
    }
    return true;
}

void open_chain(Chain *chain, const Network *start, double last_start, double patience) {
    const Planner *planner = chain->setting->planner;
    Network *network = &chain->network;
    network->count = 0;
    if (start)
        network_copy(network, start);
    if (!complete(chain, network, last_start))
        return;
    Standing standing = {{0, network_route_minutes(network, planner->problem->city)},
                         chain_faults(chain, network)};
    chain_resume(chain, network, standing);
    mend(chain, patience);
    start_afresh(chain, network);
}

void open_chain_like(Chain *chain, const Chain *opened) {
    chain->with_policy = opened->with_policy;
    chain->portfolio = opened->portfolio;
    chain_resume(chain, &opened->network, opened->now);
}

void trim_chain(Chain *chain, double length) {
    Goal least_route_time = {.weights[ROUTE_TIME] = 1, .cap = INFINITY};
    Stage stage = {least_route_time, FIRST_TRIMMING_HEAT, LAST_TRIMMING_HEAT, .lenient = true};
    begin_untimed(chain, stage, length);
    while (chain_progress(chain) < 1)
        chain_sweep(chain, NULL, 0);
    start_afresh(chain, &chain->best);
}
