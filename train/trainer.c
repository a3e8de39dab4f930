#include "train/trainer.h"

#include <math.h>
#include <stdlib.h>
#include <zlib.h>

#include "base/cores.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/ranks.h"
#include "datasets/formats/limits.h"
#include "infer/city_batch.h"
#include "train/best_recipe.h"
#include "train/demonstrations.h"
#include "train/reinforce.h"
#include "train/shared_baseline.h"

enum { CALIBRATION_CITIES = 2048, TAUGHT_TOGETHER = 64, SUM_SLICE = 4096 };
enum { KEPT_BY_ADAM = 3 }; /* arrays that a step changes: the weights and two moments */

typedef enum {
    FOR_POLICY,
    FOR_BASELINE,
    FOR_ORDER,
    FOR_TRAINING,
    FOR_VALIDATION,
    FOR_CALIBRATION
} Stream;

static Rng stream(const Trainer *trainer, Stream purpose, int round) {
    return rng_fork(rng_fork((Rng){.seed = trainer->learner.recipe.seed}, purpose),
                    (uint64_t)round);
}

/* For a struct of nothing but doubles. */
#define ADD_OVER_RANKS(sums, error)                                                                \
    ranks_add_doubles((double *)(sums), sizeof *(sums) / sizeof(double), error)

static int divide_up(int count, int size) {
    return (count + size - 1) / size;
}

static bool allocate_arrays(void *context, Error *error) {
    Trainer *trainer = context;
    int cities = trainer->training_cities + trainer->validation_cities;
    trainer->order = NEW(int, cities);
    for (int city = 0; city < cities; city++)
        trainer->order[city] = city;
    trainer->history = NEW(StepRecord, trainer_total_steps(trainer));

    Worker *worker = trainer_worker(trainer);
    Learner *learner = &trainer->learner;
    const Recipe *recipe = &learner->recipe;
    const Parameters *policy = &learner->policy.parameters,
                     *baseline = &learner->baseline.parameters;
    policy_open_as(&learner->policy, recipe->policy, recipe_config(recipe), worker);
    parameters_randomise(policy, worker, stream(trainer, FOR_POLICY, 0));
    trainer->policy_adam = adam_new(policy, worker, (float)recipe->policy_rate,
                                    (float)recipe->policy_decay, (float)recipe->max_norm);
    trainer->policy_adam.decoupled = recipe->optimiser == OPTIMISER_ADAMW;
    if (recipe->kind == RECIPE_PAPER) {
        baseline_open(&learner->baseline, worker);
        parameters_randomise(baseline, worker, stream(trainer, FOR_BASELINE, 0));
        trainer->baseline_adam = adam_new(baseline, worker, (float)recipe->baseline_rate,
                                          (float)recipe->baseline_decay, (float)recipe->max_norm);
    }
    if (recipe->kind == RECIPE_BEST)
        learner->demonstrations = demonstrations_new(recipe);
    trainer->best = parameters_array(policy, worker);
    trainer->backup = TAKE(&worker->device, float, KEPT_BY_ADAM *gradient_size(learner));
    size_t shards =
        (size_t)divide_up(divide_up(recipe->batch_size, ranks().count), trainer->shard_size);
    trainer->gradients = TAKE(&worker->device, float, shards *gradient_size(learner));
    return device_check(trainer->device, error);
}

Trainer *trainer_new(const Device *device, const Dataset *cities, Recipe recipe, Error *error) {
    int count = cities ? dataset_count(cities) : recipe.cities, training = training_share(count);
    int steps_per_epoch = divide_up(training, recipe.batch_size) * recipe.passes;
    if (count < MIN_TRAINING_CITIES) {
        fail_input(error, "training needs at least %d cities, not %d", MIN_TRAINING_CITIES, count);
        return NULL;
    }
    if ((double)steps_per_epoch * recipe.epochs > MAX_TRAINING_STEPS) {
        fail_input(error, "that is more than %d updates: lower `epochs`", MAX_TRAINING_STEPS);
        return NULL;
    }
    if (cities && !check_batch_size(recipe.batch_size, dataset_stops(cities), error))
        return NULL;
    if (cities)
        recipe.limits = limits_or(recipe.limits, paper_recipe(0).limits);
    Trainer *trainer = NEW(Trainer, 1);
    *trainer = (Trainer){.device = device,
                         .mark = worker_mark(device->workers[0]),
                         .learner = {.recipe = recipe, .cities = cities},
                         .shard_size = device->backend->wide         ? recipe.batch_size
                                       : recipe.kind == RECIPE_PAPER ? CPU_SHARD
                                                                     : 1,
                         .training_cities = training,
                         .validation_cities = count - training,
                         .steps_per_epoch = steps_per_epoch,
                         .ordered_pass = -1};
    if (memory_guard(allocate_arrays, trainer, error))
        return trainer;
    trainer_free(trainer);
    return NULL;
}

void trainer_free(Trainer *trainer) {
    if (!trainer)
        return;
    worker_rewind(trainer_worker(trainer), trainer->mark);
    demonstrations_free(trainer->learner.demonstrations);
    free(trainer->order);
    free(trainer->history);
    free(trainer);
}

static void order_cities(Trainer *trainer, int pass) {
    if (trainer->ordered_pass == pass)
        return;
    for (int city = 0; city < trainer->training_cities; city++)
        trainer->order[city] = city;
    Rng rng = stream(trainer, FOR_ORDER, pass);
    rng_shuffle(&rng, trainer->order, trainer->training_cities);
    trainer->ordered_pass = pass;
}

/* This rank's part of a minibatch, which may be empty. */
static Minibatch own_part(Minibatch minibatch) {
    int64_t count = minibatch.count, own = ranks().own;
    int first = (int)(count * own / ranks().count);
    minibatch.cities += first;
    minibatch.count = (int)(count * (own + 1) / ranks().count) - first;
    return minibatch;
}

typedef struct {
    const Trainer *trainer;
    Shard *shards;
    Error failure;
} Shards;

static bool (*const RUN_SHARD[])(const Learner *, Worker *, Shard *,
                                 Error *) = {[RECIPE_PAPER] = reinforce_shard,
                                             [RECIPE_BEST] = best_recipe_shard,
                                             [RECIPE_SAVINGS] = shared_baseline_shard};

static void run_shard(void *context, int index) {
    Shards *all = context;
    const Trainer *trainer = all->trainer;
    Shard shard = all->shards[index]; /* a copy, so that threads share no cache line */
    Error error;
    if (watch_says_stop(&trainer->watch))
        shard.tally.skipped = 1;
    else if (!RUN_SHARD[trainer->learner.recipe.kind](
                 &trainer->learner, device_worker(trainer->device), &shard, &error))
        error_share(&all->failure, &error);
    all->shards[index] = shard;
}

/* A step that measured no cost repeats the last one's. */
static void keep_to_what_was_measured(const Trainer *trainer, Tally *mean) {
    StepRecord last =
        trainer->steps ? trainer->history[trainer->steps - 1] : (StepRecord){.cost = 1};
    mean->cost = mean->measured > 0 ? mean->cost / mean->measured : last.cost;
    mean->feasible = mean->measured > 0 ? mean->feasible / mean->measured : last.feasible;
    for (int s = 0; s < MAX_RECIPE_SCALARS; s++)
        mean->scalars[s] =
            mean->scalar_counts[s] > 0 ? mean->scalars[s] / mean->scalar_counts[s] : NAN;
}

/* The teacher works ahead of a minibatch, on enough cities to keep all threads busy. */
static bool call_teacher(Trainer *trainer, Minibatch minibatch, Error *error) {
    Demonstrations *all = trainer->learner.demonstrations;
    int threads = trainer->device->backend->wide ? thread_count() : trainer->device->threads;
    for (int i = 0; all && i < minibatch.count; i++)
        if (!all->all[minibatch.cities[i]].solved) {
            int left = (int)(trainer->order + all->count - minibatch.cities);
            int count = min_int(max_int(minibatch.count, TAUGHT_TOGETHER * ranks().count), left);
            return demonstrate(all, count, minibatch.cities, threads, &trainer->watch, error);
        }
    return true;
}

static void copy_floats(const Trainer *trainer, float *to, const float *from, int count) {
    MoveRows copy = {.rows = 1, .width = count, .scale = 1, .from = from, .to = to};
    CALL(trainer_worker(trainer), tensor.move_rows, &copy);
}

/* Copies what an update changes to the backup, or from it. */
static void back_up(const Trainer *trainer, bool restore) {
    const Parameters *models[] = {&trainer->learner.policy.parameters,
                                  &trainer->learner.baseline.parameters};
    const Adam *adams[] = {&trainer->policy_adam, &trainer->baseline_adam};
    float *kept = trainer->backup;
    for (int m = 0; m < 1 + has_baseline(&trainer->learner); m++) {
        float *live[KEPT_BY_ADAM] = {models[m]->values, adams[m]->first, adams[m]->second};
        for (int i = 0; i < KEPT_BY_ADAM; i++, kept += models[m]->size)
            copy_floats(trainer, restore ? live[i] : kept, restore ? kept : live[i],
                        models[m]->size);
    }
}

static void update(void *context) {
    Trainer *trainer = context;
    if ((trainer->steps + 1) % trainer->steps_per_epoch == 0)
        back_up(trainer, false);
    Worker *worker = trainer_worker(trainer);
    const Parameters *policy = &trainer->learner.policy.parameters;
    range_begin(worker, "update");
    const Recipe *recipe = &trainer->learner.recipe;
    int epoch = trainer->steps / trainer->steps_per_epoch;
    double share = recipe->kind == RECIPE_BEST
                       ? best_recipe_rate(recipe, trainer->steps, trainer->steps_per_epoch)
                       : pow(recipe->rate_fade, epoch);
    trainer->policy_adam.rate = (float)(recipe->policy_rate * share);
    adam_step(&trainer->policy_adam, policy, worker, trainer->gradients, trainer->steps + 1);
    if (has_baseline(&trainer->learner))
        adam_step(&trainer->baseline_adam, &trainer->learner.baseline.parameters, worker,
                  trainer->gradients + policy->size, trainer->steps + 1);
    worker_download_later_to(worker, &trainer->norm, trainer->policy_adam.norm, sizeof(float));
    range_end(worker);
    trainer->updated = true;
}

static void stop_fusing(Trainer *trainer) {
    trainer->learner.unfused = true;
    if (trainer->warn)
        trainer->warn(trainer->warn_context,
                      "the policy differs from its fused GPU kernel, so training goes on without "
                      "that, and more slowly");
}

/* Runs a minibatch in shards on all threads of all ranks, and gives the means over its episodes. */
static bool run_minibatch(Trainer *trainer, Minibatch whole, bool learning,
                          LearnerStatistics *statistics, Tally *mean, Error *error) {
    if (!call_teacher(trainer, whole, error))
        return false;
    Minibatch own = own_part(whole);
    int size = trainer->shard_size, count = divide_up(own.count, size);
    Arena *host = &trainer_worker(trainer)->host;
    ArenaMark mark = arena_mark(host);
    if (trainer->learner.demonstrations)
        own.cities = largest_first(trainer->learner.demonstrations, own.count, own.cities, host);
    Shard *shards = TAKE(host, Shard, count);
    for (int i = 0; i < count; i++) {
        shards[i] = (Shard){.minibatch = own, .share = 1 / (float)whole.count};
        shards[i].minibatch.cities += (size_t)i * size;
        shards[i].minibatch.count = min_int(size, own.count - i * size);
        if (learning)
            shards[i].gradient = trainer->gradients + (size_t)i * gradient_size(&trainer->learner);
        if (learning && count == 1 && ranks().count == 1)
            shards[i].update = update, shards[i].trainer = trainer;
        if (statistics)
            shards[i].statistics = TAKE_ZEROS(host, LearnerStatistics, 1);
    }
    Shards all = {.trainer = trainer, .shards = shards};
    parallel_for(count, trainer->device->threads, run_shard, &all);

    *mean = (Tally){0};
    for (int i = 0; i < count; i++) {
        mean->cost += shards[i].tally.cost / whole.count;
        mean->feasible += shards[i].tally.feasible / whole.count;
        mean->policy_loss += shards[i].tally.policy_loss / whole.count;
        mean->baseline_loss += shards[i].tally.baseline_loss / whole.count;
        mean->measured += shards[i].tally.measured / whole.count;
        for (int s = 0; s < MAX_RECIPE_SCALARS; s++) {
            mean->scalars[s] += shards[i].tally.scalars[s] / whole.count;
            mean->scalar_counts[s] += shards[i].tally.scalar_counts[s] / whole.count;
        }
        mean->skipped += shards[i].tally.skipped;
        if (shards[i].fused_differs)
            stop_fusing(trainer);
        if (statistics) {
            statistics_merge(&statistics->policy, &shards[i].statistics->policy);
            statistics_merge(&statistics->baseline, &shards[i].statistics->baseline);
        }
    }
    arena_rewind(host, mark);
    bool ok = error_check(&all.failure, error) && ADD_OVER_RANKS(mean, error) &&
              (!statistics || ADD_OVER_RANKS(statistics, error));
    trainer->stopped = mean->skipped > 0;
    if (trainer->learner.demonstrations)
        keep_to_what_was_measured(trainer, mean);
    return ok;
}

/* The path scorer's input is the pair scorer's output, which means nothing until the inputs before
 * it are in range. So two small rounds settle those, and the third takes the statistics. */
bool trainer_calibrate(Trainer *trainer, Error *error) {
    bool fit_policy =
        trainer->learner.policy.normaliser.count && !trainer->learner.recipe.warm_start;
    if (!fit_policy && !has_baseline(&trainer->learner))
        return true;
    order_cities(trainer, 0);
    for (int round = 0; round < 3 && !trainer->stopped; round++) {
        int count = round < 2 ? trainer->learner.recipe.batch_size : CALIBRATION_CITIES;
        Minibatch minibatch = {min_int(count, trainer->training_cities), trainer->order,
                               stream(trainer, FOR_CALIBRATION, round), .augment = true};
        LearnerStatistics statistics = {0};
        if (!run_minibatch(trainer, minibatch, false, &statistics, &(Tally){0}, error))
            return false;
        if (fit_policy)
            normaliser_fit(&trainer->learner.policy.normaliser, &statistics.policy);
        normaliser_fit(&trainer->learner.baseline.normaliser, &statistics.baseline);
    }
    return true;
}

bool trainer_validate(Trainer *trainer, double *cost, Error *error) {
    Minibatch minibatch = {trainer->validation_cities, trainer->order + trainer->training_cities,
                           stream(trainer, FOR_VALIDATION, 0), .augment = false};
    Tally mean;
    bool ok = run_minibatch(trainer, minibatch, false, NULL, &mean, error);
    *cost = mean.cost;
    return ok;
}

static void sum_gradients(const Trainer *trainer, int shards) {
    int size = gradient_size(&trainer->learner);
#pragma omp parallel for num_threads(trainer->device->threads)
    for (int first = 0; first < size; first += SUM_SLICE) {
        /* A stride of 0 adds every later shard, in order, onto the first. */
        MoveRows sum = {.rows = shards - 1,
                        .width = min_int(SUM_SLICE, size - first),
                        .accumulate = true,
                        .scale = 1,
                        .from = trainer->gradients + size + first,
                        .from_stride = size,
                        .to = trainer->gradients + first};
        CALL(device_worker(trainer->device), tensor.move_rows, &sum);
    }
}

/* Through the host, so that MPI need know nothing of GPUs. */
static bool sum_over_ranks(const Trainer *trainer, bool has_gradient, Error *error) {
    Worker *worker = trainer_worker(trainer);
    int size = gradient_size(&trainer->learner);
    float *sum = NEW(float, size);
    if (has_gradient)
        CALL(worker, download, sum, trainer->gradients, size * sizeof *sum);
    bool ok = ranks_add_floats(sum, size, error);
    CALL(worker, upload, trainer->gradients, sum, size * sizeof *sum);
    free(sum);
    return ok;
}

int trainer_best_epoch(const Trainer *trainer) {
    int best = 0;
    for (int epoch = 1; epoch <= trainer->steps / trainer->steps_per_epoch; epoch++)
        if (!best || trainer_epoch_end(trainer, epoch)->validation_cost <
                         trainer_epoch_end(trainer, best)->validation_cost)
            best = epoch;
    return best;
}

void trainer_start_from(Trainer *trainer, const Policy *policy) {
    Learner *learner = &trainer->learner;
    copy_floats(trainer, learner->policy.parameters.values, policy->parameters.values,
                policy->parameters.size);
    learner->policy.normaliser = policy->normaliser;
    Checkpoint numbers = {0};
    policy_store(policy, trainer_worker(trainer), &numbers);
    learner->recipe.warm_start = true;
    learner->recipe.init_checksum = (uint32_t)crc32_z(0, (const Bytef *)numbers.data, numbers.size);
    checkpoint_free(&numbers);
}

/* A saved epoch always has its validation cost, so stopping here undoes the epoch's last step. */
static bool end_epoch(Trainer *trainer, Error *error) {
    double cost;
    if (!trainer_validate(trainer, &cost, error))
        return false;
    if (trainer->stopped) {
        back_up(trainer, true);
        trainer->steps--;
        return true;
    }
    trainer->history[trainer->steps - 1].validation_cost = (float)cost;
    if (trainer_best_epoch(trainer) == trainer->steps / trainer->steps_per_epoch) {
        const Parameters *policy = &trainer->learner.policy.parameters;
        copy_floats(trainer, trainer->best, policy->values, policy->size);
    }
    return true;
}

bool trainer_step(Trainer *trainer, Error *error) {
    int size = trainer->learner.recipe.batch_size;
    int steps_per_pass = trainer->steps_per_epoch / trainer->learner.recipe.passes;
    int pass = trainer->steps / steps_per_pass, first = trainer->steps % steps_per_pass * size;
    order_cities(trainer, pass);
    Minibatch minibatch = {.count = min_int(size, trainer->training_cities - first),
                           .cities = trainer->order + first,
                           .rng = stream(trainer, FOR_TRAINING, pass),
                           .augment = true,
                           .epoch = trainer->steps / trainer->steps_per_epoch,
                           .first_step = !trainer->steps};
    Tally mean;
    trainer->updated = false;
    if (!run_minibatch(trainer, minibatch, true, NULL, &mean, error))
        return false;
    if (trainer->stopped)
        return true;
    int shards = divide_up(own_part(minibatch).count, trainer->shard_size);
    if (shards > 1)
        sum_gradients(trainer, shards);
    if (ranks().count > 1 && !sum_over_ranks(trainer, shards > 0, error))
        return false;
    if (!trainer->updated) {
        update(trainer);
        worker_wait(trainer_worker(trainer));
    }
    float norm = trainer->norm;
    if (!device_check(trainer->device, error))
        return false;
    if (!isfinite(norm + mean.policy_loss + mean.baseline_loss))
        return fail_system(error, "the gradient of step %d is not a number", trainer->steps + 1);
    trainer->last = mean;
    trainer->history[trainer->steps++] = (StepRecord){.cost = (float)mean.cost,
                                                      .feasible = (float)mean.feasible,
                                                      .policy_loss = (float)mean.policy_loss,
                                                      .baseline_loss = (float)mean.baseline_loss,
                                                      .gradient_norm = norm};
    return trainer->steps % trainer->steps_per_epoch || end_epoch(trainer, error);
}
