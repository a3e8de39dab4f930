#include "api/train.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "base/file.h"
#include "base/memory.h"
#include "base/ranks.h"
#include "report/curve.h"
#include "train/files.h"
#include "train/run.h"

TrainOptions train_defaults(void) {
    return (TrainOptions){.recipe = RECIPE_PAPER, .entropy = NAN};
}

static bool check_count(const char *name, int value, int least, int most, Error *error) {
    return !value || (value >= least && value <= most) ||
           fail_input(error, "`%s` must be from %d to %d, not %d", name, least, most, value);
}

bool train_check(const TrainOptions *options, Error *error) {
    if (options->recipe != RECIPE_PAPER && options->recipe != RECIPE_BEST)
        return fail_input(error, "`recipe` must be paper or best");
    if (options->policy && !model_named(options->policy))
        return fail_input(error, "there is no `policy` named '%s'", options->policy);
    if (options->recipe != RECIPE_BEST && (options->rollouts || !isnan(options->entropy)))
        return fail_input(error, "`rollouts` and `entropy` go with `recipe` best");
    if (options->data && options->cities)
        return fail_input(error, "give `cities` or `data`, not both");
    if (options->entropy < 0 || options->entropy > MAX_ENTROPY)
        return fail_input(error, "`entropy` must be from 0 to %d, not %g", MAX_ENTROPY,
                          options->entropy);
    return check_count("epochs", options->epochs, 1, MAX_EPOCHS, error) &&
           check_count("cities", options->cities, MIN_TRAINING_CITIES, MAX_TRAINING_CITIES,
                       error) &&
           check_count("batch_size", options->batch_size, 1, MAX_TRAINING_BATCH, error) &&
           check_count("rollouts", options->rollouts, MIN_ROLLOUTS, MAX_ROLLOUTS, error);
}

static Recipe recipe_of(const TrainOptions *options) {
    Recipe recipe = (options->recipe == RECIPE_BEST ? best_recipe : paper_recipe)(options->seed);
    recipe.policy = options->policy ? model_named(options->policy) : recipe.policy;
    recipe.epochs = options->epochs ? options->epochs : recipe.epochs;
    recipe.cities = options->cities ? options->cities : recipe.cities;
    recipe.batch_size = options->batch_size ? options->batch_size : recipe.batch_size;
    recipe.rollouts = options->rollouts ? options->rollouts : recipe.rollouts;
    recipe.entropy = isnan(options->entropy) ? recipe.entropy : options->entropy;
    return recipe;
}

typedef struct {
    const Device *device;
    const TrainOptions *options;
    const Watch *watch;
    TrainListener listener;
    TrainResult *result;

    Dataset *cities;
    Trainer *trainer;
    RunFiles files;
} Job;

static TrainStatus status_of_run(const Trainer *trainer) {
    TrainStatus status = {.cities = trainer->training_cities,
                          .steps = trainer->steps,
                          .total_steps = trainer_total_steps(trainer),
                          .epoch = trainer->steps / trainer->steps_per_epoch,
                          .epochs = trainer->learner.recipe.epochs,
                          .best_epoch = trainer_best_epoch(trainer)};
    if (status.epoch) {
        status.validation_cost = trainer_epoch_end(trainer, status.epoch)->validation_cost;
        status.best_cost = trainer_epoch_end(trainer, status.best_epoch)->validation_cost;
    }
    return status;
}

static void hear_step(void *context, const Progress *progress) {
    const Job *job = context;
    if (job->listener.end_epoch && job->trainer->steps % job->trainer->steps_per_epoch == 0) {
        TrainStatus status = status_of_run(job->trainer);
        job->listener.end_epoch(job->listener.context, &status);
    }
    watch_tell(job->watch, *progress);
}

/* Without a data set, the best recipe makes each city as it needs it. */
static bool load_cities(Job *job, const Recipe *recipe, Error *error) {
    const char *data = job->options->data;
    if (!data && recipe->kind == RECIPE_BEST)
        return true;
    job->cities = data ? dataset_read(data, error)
                       : dataset_generate(recipe->cities, PAPER_STOPS, DATA_SEED, error);
    return job->cities != NULL;
}

static bool open_files(Job *job, Error *error) {
    const TrainOptions *options = job->options;
    char usual[48];
    snprintf(usual, sizeof usual, "seed%" PRIu64 ".safetensors", options->seed);
    job->files = run_files_new(options->out ? options->out : usual);
    if (!run_files_check(&job->files, error))
        return false;
    bool missing = options->resume && !file_exists(job->files.state);
    if (options->resume && !missing && !read_state(job->trainer, job->files.state, error))
        return false;
    TrainStatus status = status_of_run(job->trainer);
    if (job->listener.begin)
        job->listener.begin(job->listener.context, &status, missing ? job->files.state : NULL);
    return true;
}

static bool run_job(void *context, Error *error) {
    Job *job = context;
    Recipe recipe = recipe_of(job->options);
    if (!load_cities(job, &recipe, error))
        return false;
    job->trainer = trainer_new(job->device, job->cities, recipe, error);
    Watch watch = *job->watch;
    watch.listen = hear_step;
    watch.listener = job;
    if (!job->trainer || !open_files(job, error) ||
        !run_training(job->trainer, &job->files, &watch, error))
        return false;
    job->result->status = status_of_run(job->trainer);
    job->result->checkpoint = format_text("%s", job->files.policy);
    job->result->log = format_text("%s", job->files.log);
    return !rank_speaks() || !job->trainer->steps ||
           curve_write(job->trainer, job->files.curve, error);
}

bool train_policy(const Device *device, const TrainOptions *options, const Watch *watch,
                  TrainListener listener, TrainResult *result, Error *error) {
    *result = (TrainResult){0};
    Job job = {device, options, watch, listener, .result = result};
    bool ok = train_check(options, error) && memory_guard(run_job, &job, error);
    run_files_free(&job.files);
    trainer_free(job.trainer);
    dataset_free(job.cities);
    return ok;
}

void train_result_free(TrainResult *result) {
    free(result->checkpoint);
    free(result->log);
    *result = (TrainResult){0};
}
