#include "infer/construct.h"

#include "base/memory.h"
#include "base/parallel.h"

typedef struct {
    const Planner *planner;
    Sampling sampling;

    /* The threads share these, under one lock. */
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

/* Returns how many of the episodes it finished, or -1 on failure. After the watch says stop, that
 * is one if a network is needed, and add_route is then quick. */
static int finish(const Planner *planner, Worker *worker, bool needed, int count, Episode *episodes,
                  Error *error) {
    while (episodes->network->count < planner->problem->limits.routes) {
        if (watch_says_stop(planner->watch)) {
            if (!needed)
                return 0;
            count = 1;
        }
        if (!add_route(&planner->builder, worker, count, episodes, error))
            return -1;
    }
    return count;
}

static void sample_batch(void *context, int batch) {
    Selection *selection = context;
    const Planner *planner = selection->planner;
    Sampling sampling = selection->sampling;
    bool late = sampling.last_start > 0 && clock_seconds() > sampling.last_start;
    if (batch > 0 && (late || watch_says_stop(planner->watch)))
        return;
    Worker *worker = device_worker(planner->device);
    ArenaMark mark = arena_mark(&worker->host);
    int first = batch * planner->batch_size;
    int count = min_int(planner->batch_size, sampling.samples - first);
    Solution *samples = TAKE(&worker->host, Solution, count);
    Episode *episodes = TAKE(&worker->host, Episode, count);
    Outcome *outcomes = TAKE(&worker->host, Outcome, count);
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
    arena_rewind(&worker->host, mark);
}

bool construct(const Planner *planner, Sampling sampling, Solution *best, long *tried,
               Error *error) {
    Selection selection = {.planner = planner, .sampling = sampling, .best = best};
    int batches = (sampling.samples - 1) / planner->batch_size + 1;
    parallel_for(batches, planner_threads(planner, sampling.samples), sample_batch, &selection);
    *tried += selection.finished;
    return error_check(&selection.failure, error) && device_check(planner->device, error);
}
