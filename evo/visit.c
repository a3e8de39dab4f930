/* Metropolis's rule for a batch of moves on one route or two. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "evo/chain.h"

static const double SHARE_FOR_PROPOSING = 0.15; /* a move, of the nominal cost of judging it */

typedef struct {
    Chain *chain;
    const Problem *problem;
    const int *routes;
    int count;
    bool timed;
    Standing rest; /* of the other routes, without their gaps */
} Visit;

static Route *route_of(const Visit *visit, int i) {
    return &visit->chain->network.routes[visit->routes[i]];
}

static void reset_trial(const Visit *visit) {
    visit->chain->trial.count = visit->count;
    for (int i = 0; i < visit->count; i++)
        route_copy(&visit->chain->trial.routes[i], route_of(visit, i));
}

static bool trial_differs(const Visit *visit) {
    const Route *trial = visit->chain->trial.routes, *a = route_of(visit, 0);
    if (visit->count == 1)
        return !routes_equal(trial, a);
    const Route *b = route_of(visit, 1);
    return !(routes_equal(trial, a) && routes_equal(trial + 1, b)) &&
           !(routes_equal(trial, b) && routes_equal(trial + 1, a));
}

static int trial_duplicates(const Visit *visit) {
    const Chain *chain = visit->chain;
    int duplicates = 0, all = chain->network.count + visit->problem->fixed.count;
    for (int i = 0; i < visit->count && !chain->setting->allow_duplicates; i++) {
        uint64_t hash = route_hash(&chain->trial.routes[i]);
        int matches = i == 1 && routes_equal(chain->trial.routes, chain->trial.routes + 1);
        for (int r = 0; r < all; r++)
            matches += chain->hashes[r] == hash;
        for (int own = 0; own < visit->count; own++)
            matches -= chain->hashes[visit->routes[own]] == hash;
        duplicates += matches > 0;
    }
    return duplicates;
}

/* Duplicates aside, which are dearer to find and seldom matter. */
static int trial_faults(const Visit *visit) {
    Chain *chain = visit->chain;
    int faults = connectivity_gaps(&chain->links, &chain->trial);
    for (int i = 0; i < visit->count; i++)
        faults += stops_outside_limits(visit->problem, chain->trial.routes[i].length);
    return faults;
}

/* If the trip time is above `most`, this may give any figure between the two. */
static double trial_trip_minutes(const Visit *visit, double most) {
    IncrementalTimes *times = &visit->chain->times;
    const Route *trial = visit->chain->trial.routes;
    double minutes = visit->rest.minutes[TRIP_TIME];
    if (visit->count == 1)
        return minutes - times_saving(times, trial, minutes - most);
    times_push(times);
    times_add(times, trial + 1);
    minutes = times_minutes(times);
    minutes -= times_saving(times, trial, minutes - most);
    times_pop(times);
    return minutes;
}

static void accept_trial(const Visit *visit, Standing next) {
    Chain *chain = visit->chain;
    for (int i = 0; i < visit->count; i++) {
        route_copy(route_of(visit, i), &chain->trial.routes[i]);
        chain->hashes[visit->routes[i]] = route_hash(route_of(visit, i));
    }
    chain->now = next;
    chain_note(chain);
}

static bool passes_cap(const Chain *chain, const Standing *next) {
    const Stage *stage = &chain->thermostat.stage;
    return stage->strict &&
           goal_excess(&stage->goal, next) > goal_excess(&stage->goal, &chain->now);
}

static double trial_route_minutes(const Visit *visit) {
    return visit->rest.minutes[ROUTE_TIME] +
           network_route_minutes(&visit->chain->trial, visit->problem->city);
}

static double allowed_rise(Chain *chain) {
    return -chain->thermostat.temperature * logf((float)quick_uniform(&chain->rng));
}

/* Each of these two judges runs its cheapest tests first, and returns what the trial gained. */

/* For route time alone. Covering a city is so tight a puzzle that gaps must be open for a while. */
static double judge_leniently(const Visit *visit, bool gauge) {
    Chain *chain = visit->chain;
    Thermostat *thermostat = &chain->thermostat;
    Standing now = chain->now, next = now;
    next.minutes[ROUTE_TIME] = trial_route_minutes(visit);
    double rise =
        thermostat->weights[ROUTE_TIME] * (next.minutes[ROUTE_TIME] - now.minutes[ROUTE_TIME]);
    double allowed = allowed_rise(chain);
    if (gauge)
        thermostat_sample(thermostat, rise);
    if (rise - thermostat->fault_price * now.faults > allowed)
        return 0;
    next.faults = visit->rest.faults + trial_faults(visit);
    rise += thermostat->fault_price * (next.faults - now.faults);
    if (rise > allowed || trial_duplicates(visit))
        return 0;
    accept_trial(visit, next);
    return fmax(-rise, 0);
}

/* Takes no trial with more faults, and any with fewer. */
static double judge_strictly(const Visit *visit, bool gauge) {
    Chain *chain = visit->chain;
    const double *weights = chain->thermostat.weights;
    Standing now = chain->now, next = now;
    next.minutes[ROUTE_TIME] = trial_route_minutes(visit);
    if (!now.faults && passes_cap(chain, &next))
        return 0;
    next.faults =
        visit->rest.faults + trial_faults(visit) + (now.faults ? trial_duplicates(visit) : 0);
    if (next.faults > now.faults - chain->thermostat.stage.only_mend)
        return 0;

    bool mends = next.faults < now.faults;
    double rise = weights[ROUTE_TIME] * (next.minutes[ROUTE_TIME] - now.minutes[ROUTE_TIME]);
    double allowed = mends ? INFINITY : allowed_rise(chain);
    if (visit->timed) {
        double most = now.minutes[TRIP_TIME] + (allowed - rise) / weights[TRIP_TIME];
        next.minutes[TRIP_TIME] = trial_trip_minutes(visit, most);
        rise += weights[TRIP_TIME] * (next.minutes[TRIP_TIME] - now.minutes[TRIP_TIME]);
    }
    if (gauge)
        thermostat_sample(&chain->thermostat, rise);
    if (!mends &&
        (rise > allowed || passes_cap(chain, &next) || (!now.faults && trial_duplicates(visit))))
        return 0;
    accept_trial(visit, next);
    return mends ? chain->thermostat.rise : fmax(-rise, 0);
}

static void judge(const Visit *visit, int move, Account *account) {
    Chain *chain = visit->chain;
    bool lenient = chain->thermostat.stage.lenient && !chain->best_standing.faults;
    if (!trial_differs(visit))
        return;
    chain->tried++;
    account->cost += MOVES[move].nominal_cost;
    account->gain += (lenient ? judge_leniently : judge_strictly)(visit, move == GAUGE_MOVE);
}

/* Most of the policy's work is to look at the other routes, so it then offers several. */
static void try_offers(const Visit *visit, int move, Account *account) {
    Chain *chain = visit->chain;
    Network others = chain->network;
    others.routes = NEW(Route, others.count--);
    for (int r = 0; r < others.count; r++)
        others.routes[r] = chain->network.routes[r == visit->routes[0] ? others.count : r];
    bool built = !watch_says_stop(chain->setting->planner->watch) &&
                 chain_build_routes(chain, true, MOST_OFFERS, &others);
    free(others.routes);
    for (int i = 0; built && i < chain->offers.count; i++) {
        chain->trial.count = 1;
        route_copy(chain->trial.routes, &chain->offers.routes[i]);
        judge(visit, move, account);
    }
}

static Account try_move(const Visit *visit, int move, int tries) {
    Chain *chain = visit->chain;
    Account account = {.tries = tries,
                       .cost = tries * SHARE_FOR_PROPOSING * MOVES[move].nominal_cost};
    for (int i = 0; i < tries; i++) {
        if (MOVES[move].scope == BY_POLICY) {
            try_offers(visit, move, &account);
            continue;
        }
        reset_trial(visit);
        Episode episode = {0, &chain->trial, chain->rng};
        MOVES[move].mutate(chain->setting->planner, NULL, 1, &episode, NULL);
        chain->rng = episode.rng;
        judge(visit, move, &account);
    }
    return account;
}

/* Measures the routes as they are in the way that their rivals will be. */
static Visit begin_visit(Chain *chain, const int *routes, int count) {
    Visit visit = {chain, chain->setting->planner->problem, routes,
                   count, chain_times_trips(chain),         chain->now};
    connectivity_settle(&chain->links);
    reset_trial(&visit);
    visit.rest.minutes[ROUTE_TIME] -= network_route_minutes(&chain->trial, visit.problem->city);
    if (chain->now.faults)
        visit.rest.faults -= trial_faults(&visit) + trial_duplicates(&visit);
    if (visit.timed) {
        if (count == 1)
            visit.rest.minutes[TRIP_TIME] = times_minutes(&chain->times);
        chain->now.minutes[TRIP_TIME] = trial_trip_minutes(&visit, INFINITY);
    }
    return visit;
}

void chain_visit(Chain *chain, const int *routes, int count) {
    Visit visit = begin_visit(chain, routes, count);
    double began = clock_seconds();
    for (int move = 0; move < MOVE_COUNT; move++) {
        int tries = (MOVES[move].scope == TWO_ROUTES) == (count == 2)
                        ? portfolio_take(&chain->portfolio, move)
                        : 0;
        if (!tries)
            continue;
        Account account = try_move(&visit, move, tries);
        if (!chain->setting->repeatable) {
            double now = clock_seconds();
            account.cost = now - began;
            began = now;
        }
        portfolio_record(&chain->portfolio, move, account);
    }
    portfolio_review(&chain->portfolio);
}
