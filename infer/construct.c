#include "infer/construct.h"

#include <stdlib.h>

#include "base/memory.h"

static const double RANDOM_ROUTE_COST = 0.125; /* at most, in routes of the policy */

/* Shared by the threads, under one lock. */
typedef struct {
    Solution *best;
    int best_sample, finished;
    Error failure;
} Selection;

/* Of equally good samples the earliest wins, whichever thread finished first. */
static void consider(Selection *selection, const Solution *sample, int number) {
    const Outcome *incumbent = &selection->best->outcome;
    bool wins = !selection->finished || outcome_better(&sample->outcome, incumbent) ||
                (!outcome_better(incumbent, &sample->outcome) && number < selection->best_sample);
    if (wins) {
        solution_copy(selection->best, sample);
        selection->best_sample = number;
    }
    selection->finished++;
}

/* Returns how many of the episodes it finished, or -1 on failure. */
static int finish(const Planner *planner, Worker *worker, bool needed, int count, Episode *episodes,
                  Error *error) {
    Builder builder = planner->builder;
    double began = clock_seconds(), deadline = planner->watch->deadline;
    for (int built = 0, left;
         (left = planner->problem->limits.routes - episodes->network->count) > 0; built++) {
        double now = clock_seconds(), seconds_each = built ? (now - began) / built : 0;
        bool late =
            needed && deadline > 0 && now + left * seconds_each * RANDOM_ROUTE_COST > deadline;
        if (late || watch_says_stop(planner->watch)) {
            if (!needed)
                return 0;
            builder = (Builder){.cities = builder.cities, .link_demand = true};
            count = 1;
        }
        if (!add_route(&builder, worker, count, episodes, error))
            return -1;
    }
    return count;
}

static void sample_batch(const Planner *planner, Sampling sampling, int first,
                         Selection *selection) {
    Worker *worker = device_worker(planner->device);
    int count = min_int(planner->batch_size, sampling.samples - first);
    Solution *samples = NEW(Solution, count);
    Episode *episodes = NEW(Episode, count);
    Outcome *outcomes = NEW(Outcome, count);
    for (int i = 0; i < count; i++) {
        samples[i] = solution_new(planner);
        if (sampling.start)
            network_copy(&samples[i].network, sampling.start);
        episodes[i] =
            (Episode){0, &samples[i].network, rng_fork(sampling.rng, (uint64_t)first + i)};
    }
    Error error;
    int finished =
        finish(planner, worker, first == 0 && !sampling.optional, count, episodes, &error);
    if (finished < 0)
        error_share(&selection->failure, &error);
    if (finished > 0) {
        judge_episodes(&planner->cities, worker, finished, episodes, outcomes);
#pragma omp critical(construct)
        {
            for (int i = 0; i < finished; i++)
                consider(selection, &(Solution){samples[i].network, outcomes[i]}, first + i);
            watch_tell(planner->watch, (Progress){"sampling", selection->finished, sampling.samples,
                                                  "best cost", selection->best->outcome.cost});
        }
    }
    for (int i = 0; i < count; i++)
        solution_free(&samples[i]);
    free(samples);
    free(episodes);
    free(outcomes);
}

bool construct(const Planner *planner, Sampling sampling, Solution *best, long *tried,
               Error *error) {
    Selection selection = {.best = best};
    int batches = (sampling.samples - 1) / planner->batch_size + 1;
#pragma omp parallel for schedule(dynamic) num_threads(planner_threads(planner, sampling.samples))
    for (int batch = 0; batch < batches; batch++) {
        bool late = sampling.last_start > 0 && clock_seconds() > sampling.last_start;
        if (batch == 0 || !(late || watch_says_stop(planner->watch)))
            sample_batch(planner, sampling, batch * planner->batch_size, &selection);
    }
    *tried += selection.finished;
    return error_check(&selection.failure, error) && device_check(planner->device, error);
}
