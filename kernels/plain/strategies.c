/* One destination at a time, in double precision, and always to the end. */
#include <math.h>
#include <string.h>

#include "kernels/plain/plain.h"

typedef struct {
    const StrategyGraph *graph;
    double *walk_only, *time;           /* [stops] */
    double *sum, *frequency;            /* [stops], over the attractive hops */
    double *waiting, *leaving, *riders; /* [stops] */
    double *aboard;                     /* [hops] */
} State;

enum { STOP_ARRAYS = 7 };

static size_t scratch_bytes(const StrategyGraph *graph) {
    return (STOP_ARRAYS * (size_t)graph->stops + (size_t)graph->hop_count) * sizeof(double);
}

static void prepare(const StrategyGraph *graph) {
}

static double alight(const State *s, int stop) {
    return fmin(s->walk_only[stop], s->graph->transfer_cost + s->time[stop]);
}

static double after_walk(const State *s, int walk) {
    return real_get(s->graph->walk_cost, s->graph->exact, walk) + s->time[s->graph->walk_to[walk]];
}

static bool is_attractive(const State *s, int stop, int hop, double slack) {
    return s->aboard[hop] < s->time[stop] - slack;
}

static void ride(State *s, double slack) {
    const StrategyGraph *graph = s->graph;
    for (int stop = 0; stop < graph->stops; stop++)
        s->sum[stop] = s->frequency[stop] = 0;
    for (int r = 0, first = 0; r < graph->run_count; first += run_hops(&graph->runs[r++])) {
        const LineRun *run = &graph->runs[r];
        double aboard = INFINITY;
        for (int hop = run_hops(run) - 1; hop >= 0; hop--) {
            int stop = run_stop(run, hop);
            aboard = run_minutes(run, hop) + fmin(aboard, alight(s, run_stop(run, hop + 1)));
            s->aboard[first + hop] = aboard;
            if (is_attractive(s, stop, first + hop, slack)) {
                s->sum[stop] += run->frequency * aboard;
                s->frequency[stop] += run->frequency;
            }
        }
    }
}

static double board(const State *s, int stop) {
    return s->frequency[stop] > 0 ? (s->graph->wait_cost + s->sum[stop]) / s->frequency[stop]
                                  : INFINITY;
}

/* The first of the best walks from the stop, or -1. */
static int best_walk(const State *s, int stop) {
    int best = -1;
    for (int walk = s->graph->first_walk[stop]; walk < s->graph->first_walk[stop + 1]; walk++)
        if (best < 0 || after_walk(s, walk) < after_walk(s, best) - s->graph->tie)
            best = walk;
    return best;
}

static void find_times(State *s) {
    for (bool fell = true; fell;) {
        fell = false;
        ride(s, 0);
        for (int stop = 0; stop < s->graph->stops; stop++) {
            int walk = best_walk(s, stop);
            double time = fmin(board(s, stop), walk < 0 ? INFINITY : after_walk(s, walk));
            fell |= time < s->time[stop] * (1 - 1e-14);
            s->time[stop] = fmin(s->time[stop], time);
        }
    }
}

/* Sends on those who wait at the stop, but for those who board: it leaves them in `leaving`. */
static void leave_stop(State *s, int stop, Loads *loads) {
    const StrategyGraph *graph = s->graph;
    int walk = best_walk(s, stop);
    double riders = s->waiting[stop], walking = walk < 0 ? INFINITY : after_walk(s, walk);
    s->waiting[stop] = s->leaving[stop] = 0;
    s->riders[stop] += riders;
    if (s->walk_only[stop] <= fmin(board(s, stop), walking) + graph->tie) {
        loads->walk += riders > 0 ? riders * s->walk_only[stop] / graph->walk_weight : 0;
        s->frequency[stop] = 0;
    } else if (walking + graph->tie < board(s, stop)) {
        loads->walk += riders * graph->walk_minutes[walk];
        s->waiting[graph->walk_to[walk]] += riders;
        s->frequency[stop] = 0;
    } else {
        loads->wait += riders / s->frequency[stop] / 2;
        s->leaving[stop] = riders;
    }
}

static void leave_run(State *s, int stop, double riders, Loads *loads) {
    if (s->graph->transfer_cost + s->time[stop] + s->graph->tie < s->walk_only[stop]) {
        s->waiting[stop] += riders;
        loads->transfers += riders;
    } else {
        loads->walk += riders * s->walk_only[stop] / s->graph->walk_weight;
    }
}

static void carry(State *s, int r, int first, Loads *loads) {
    const LineRun *run = &s->graph->runs[r];
    double aboard = 0;
    for (int hop = 0, at = first; hop < run_hops(run); hop++, at++) {
        int from = run_stop(run, hop), to = run_stop(run, hop + 1);
        if (s->leaving[from] > 0 && is_attractive(s, from, at, s->graph->tie)) {
            double each = s->leaving[from] / s->frequency[from];
            aboard += each * run->frequency;
            if (loads->boardings)
                loads->boardings[at] += each * run->frequency;
            if (loads->gradient)
                loads->gradient[r] += each * (s->aboard[at] - s->time[from]);
        }
        if (loads->aboard)
            loads->aboard[at] += aboard;
        loads->ride += aboard * run_minutes(run, hop);
        if (aboard > 0 &&
            (hop + 1 == run_hops(run) || alight(s, to) + s->graph->tie < s->aboard[at + 1])) {
            leave_run(s, to, aboard, loads);
            aboard = 0;
        }
    }
}

static void load_riders(State *s, Loads *loads) {
    const StrategyGraph *graph = s->graph;
    ride(s, graph->tie);
    for (bool any = true; any;) {
        for (int stop = 0; stop < graph->stops; stop++)
            leave_stop(s, stop, loads);
        for (int r = 0, first = 0; r < graph->run_count; first += run_hops(&graph->runs[r++]))
            carry(s, r, first, loads);
        any = false;
        for (int stop = 0; stop < graph->stops; stop++)
            any |= s->waiting[stop] > 0;
    }
}

static void add_costs(State *s, const StrategyBlock *block, int lane, BlockCost *sum) {
    for (int stop = 0; stop < s->graph->stops; stop++) {
        double trips = real_get(block->demand, s->graph->exact, stop * BLOCK_DESTINATIONS + lane);
        bool served = s->time[stop] < INFINITY;
        double cost = served ? trips * s->time[stop] : 0, unserved = served ? 0 : trips;
        s->waiting[stop] = trips - unserved;
        s->riders[stop] = 0;
        sum->cost += cost;
        sum->unserved += unserved;
        if (block->origin_cost)
            block->origin_cost[stop] += cost;
        if (block->origin_unserved)
            block->origin_unserved[stop] += unserved;
    }
}

static void keep(const State *s, const StrategyBlock *block, int lane) {
    const double *fields[] = {s->time, s->frequency, s->riders};
    for (int field = 0; field < (block->loads ? KEPT_FIELDS : 1); field++)
        for (int stop = 0; stop < s->graph->stops; stop++)
            real_set(block->kept, s->graph->exact, kept_at(stop, field, lane), fields[field][stop]);
}

static BlockCost solve(const StrategyGraph *graph, const StrategyBlock *block) {
    double *room = graph->scratch;
    int n = graph->stops;
    State s = {graph,        room,         room + n,     room + 2 * n,          room + 3 * n,
               room + 4 * n, room + 5 * n, room + 6 * n, room + STOP_ARRAYS * n};
    BlockCost sum = {0};
    for (int lane = 0; lane < BLOCK_DESTINATIONS; lane++) {
        for (int stop = 0; stop < n; stop++)
            s.time[stop] = s.walk_only[stop] =
                real_get(block->walk_only, graph->exact, stop * BLOCK_DESTINATIONS + lane);
        find_times(&s);
        add_costs(&s, block, lane, &sum);
        if (block->loads)
            load_riders(&s, block->loads);
        if (block->kept)
            keep(&s, block, lane);
    }
    return sum;
}

static double estimate(const StrategyGraph *graph, const StrategyEstimate *op) {
    const LineRun *run = op->run;
    double change = 0, f = run->frequency;
    for (int lane = 0; lane < BLOCK_DESTINATIONS; lane++) {
        double aboard = INFINITY;
        for (int hop = run_hops(run) - 1; hop >= 0; hop--) {
            int to = run_stop(run, hop + 1);
            double here[KEPT_FIELDS], each = 0;
            for (int field = 0; field < KEPT_FIELDS; field++)
                here[field] =
                    real_get(op->kept, graph->exact, kept_at(run_stop(run, hop), field, lane));
            double onward = real_get(op->kept, graph->exact, kept_at(to, KEPT_TIME, lane));
            aboard = fmin(aboard, onward + graph->transfer_cost);
            aboard =
                fmin(aboard, real_get(op->walk_only, graph->exact, to * BLOCK_DESTINATIONS + lane));
            aboard += run_minutes(run, hop);
            if (!(aboard < here[KEPT_TIME] && here[KEPT_RIDERS] > 0))
                continue;
            double margin = aboard - here[KEPT_TIME], frequency = here[KEPT_FREQUENCY];
            if (frequency > 0)
                each = f * margin / fmax(frequency + f, f > 0 ? 0 : op->least_frequency);
            if (f > 0)
                each = fmin(each, margin + graph->wait_cost / f);
            change += here[KEPT_RIDERS] * each;
        }
    }
    return change;
}

const StrategyKernels plain_strategies = {scratch_bytes, prepare, solve, estimate};
