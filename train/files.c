#include "train/files.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>

#include "base/file.h"
#include "base/ranks.h"
#include "train/demonstrations.h"
#include "train/description.h"

static const CheckpointKind STATE_FILE = {"routeloom-training-state", 1};

enum { RECORD_FLOATS = sizeof(StepRecord) / sizeof(float) };

bool write_best_policy(const Trainer *trainer, const char *path, Error *error) {
    int epoch = trainer_best_epoch(trainer);
    Policy best = trainer->learner.policy;
    best.parameters.values = trainer->best;
    Checkpoint file = {0};
    checkpoint_put_note(&file, "recipe", describe_run(trainer));
    checkpoint_put_note(&file, "result",
                        json_pack("{s:i, s:f}", "epoch", epoch, "validation_cost",
                                  (double)trainer_epoch_end(trainer, epoch)->validation_cost));
    policy_store(&best, trainer_worker(trainer), &file);
    bool ok =
        device_check(trainer->device, error) && checkpoint_write(&file, POLICY_FILE, path, error);
    checkpoint_free(&file);
    return ok;
}

/* The flat arrays that a state holds beside the policy itself. */
typedef struct {
    const Parameters *parameters;
    float *flat;
    const char *prefix;
} Kept;

enum { POLICY_ARRAYS = 3, KEPT_ARRAYS = 6 };

static int kept_arrays(const Trainer *trainer) {
    return has_baseline(&trainer->learner) ? KEPT_ARRAYS : POLICY_ARRAYS;
}

static Kept kept_array(const Trainer *trainer, int index) {
    const Parameters *policy = &trainer->learner.policy.parameters;
    const Parameters *baseline = &trainer->learner.baseline.parameters;
    const Kept all[KEPT_ARRAYS] = {
        {policy, trainer->best, "best."},
        {policy, trainer->policy_adam.first, "adam.first."},
        {policy, trainer->policy_adam.second, "adam.second."},
        {baseline, baseline->values, ""},
        {baseline, trainer->baseline_adam.first, "adam.first."},
        {baseline, trainer->baseline_adam.second, "adam.second."},
    };
    return all[index];
}

bool write_state(const Trainer *trainer, const char *path, Error *error) {
    Worker *worker = trainer_worker(trainer);
    Checkpoint file = {0};
    checkpoint_put_note(&file, "recipe", describe_run(trainer));
    checkpoint_put_note(&file, "progress",
                        json_pack("{s:i, s:i}", "steps", trainer->steps, "total_steps",
                                  trainer_total_steps(trainer)));
    policy_store(&trainer->learner.policy, worker, &file);
    if (has_baseline(&trainer->learner))
        normaliser_store(&trainer->learner.baseline.normaliser, "baseline.", &file);
    for (int i = 0; i < kept_arrays(trainer); i++) {
        Kept kept = kept_array(trainer, i);
        parameters_store(kept.parameters, worker, kept.flat, kept.prefix, &file);
    }
    if (trainer->learner.demonstrations)
        demonstrations_store(trainer->learner.demonstrations, &file);
    checkpoint_put(&file, "", "history", trainer->steps, RECORD_FLOATS,
                   (const float *)trainer->history);
    bool ok =
        device_check(trainer->device, error) && checkpoint_write(&file, STATE_FILE, path, error);
    checkpoint_free(&file);
    return ok;
}

bool check_ranks_agree(const Trainer *trainer, Error *error) {
    json_t *run = json_pack("[o, i]", describe_run(trainer), trainer->steps);
    char *text = json_dumps(run, 0);
    bool ok = ranks_agree(text ? text : "", "their recipe, cities or saved state", error);
    free(text);
    json_decref(run);
    return ok;
}

static bool fetch_history(Trainer *trainer, const Checkpoint *file, Error *error) {
    json_t *progress = checkpoint_note(file, "progress");
    json_int_t steps = -1;
    json_unpack(progress, "{s:I}", "steps", &steps);
    json_decref(progress);
    if (steps < 0)
        return fail_at(error, file->path, 0, "the state does not say how far the run had come");
    if (steps > trainer_total_steps(trainer))
        return fail_at(error, file->path, 0, "cannot resume: that run is already past `epochs` %d",
                       trainer->learner.recipe.epochs);
    trainer->steps = (int)steps;
    return checkpoint_get(file, "", "history", trainer->steps, RECORD_FLOATS,
                          (float *)trainer->history, error);
}

bool read_state(Trainer *trainer, const char *path, Error *error) {
    Worker *worker = trainer_worker(trainer);
    Checkpoint file;
    bool ok = checkpoint_read(&file, STATE_FILE, path, error) &&
              check_same_run(trainer, &file, error) &&
              policy_fetch(&trainer->learner.policy, worker, &file, error) &&
              (!has_baseline(&trainer->learner) ||
               normaliser_fetch(&trainer->learner.baseline.normaliser, "baseline.", &file, error));
    for (int i = 0; ok && i < kept_arrays(trainer); i++) {
        Kept kept = kept_array(trainer, i);
        ok = parameters_fetch(kept.parameters, worker, kept.flat, kept.prefix, &file, error);
    }
    Demonstrations *shown = trainer->learner.demonstrations;
    ok = ok && fetch_history(trainer, &file, error) &&
         (!shown || demonstrations_fetch(shown, &file, error));
    checkpoint_free(&file);
    return ok;
}

/* Release 0.1.0 did not store the total. Returns -1 if the recipe does not tell either. */
static double steps_of_recipe(json_t *recipe) {
    json_int_t cities = json_integer_value(json_object_get(recipe, "cities")) |
                        json_integer_value(json_object_get(recipe, "varied_cities"));
    double batch = json_number_value(json_object_get(recipe, "batch_size"));
    if (cities < 1 || cities > INT_MAX / 2 || batch < 1)
        return -1;
    return json_number_value(json_object_get(recipe, "epochs")) *
           ceil(training_share((int)cities) / batch);
}

bool state_is_finished(const char *path) {
    Checkpoint file;
    bool finished = checkpoint_read(&file, STATE_FILE, path, &(Error){0});
    json_t *progress = checkpoint_note(&file, "progress"),
           *recipe = checkpoint_note(&file, "recipe");
    const json_t *total = json_object_get(progress, "total_steps");
    finished = finished && json_number_value(json_object_get(progress, "steps")) ==
                               (total ? json_number_value(total) : steps_of_recipe(recipe));
    json_decref(progress);
    json_decref(recipe);
    checkpoint_free(&file);
    return finished;
}

bool state_is_of_savings_recipe(const char *path) {
    Checkpoint file;
    bool read = checkpoint_read(&file, STATE_FILE, path, &(Error){0});
    json_t *recipe = checkpoint_note(&file, "recipe");
    bool savings = read && json_object_get(recipe, "builds");
    json_decref(recipe);
    checkpoint_free(&file);
    return savings;
}

bool write_log(const Trainer *trainer, const char *path, Error *error) {
    SafeFile file = {0};
    if (!file_begin(&file, path, error))
        return false;
    fputs("step,epoch,seconds,cost,feasible,policy_loss,baseline_loss,gradient_norm,validation_"
          "cost\n",
          file.stream);
    for (int step = 1; step <= trainer->steps; step++) {
        StepRecord r = trainer->history[step - 1];
        fprintf(file.stream, "%d,%d,%.2f,%.6g,%.4g,%.6g,%.6g,%.6g,", step,
                (step - 1) / trainer->steps_per_epoch + 1, r.seconds, r.cost, r.feasible,
                r.policy_loss, r.baseline_loss, r.gradient_norm);
        if (step % trainer->steps_per_epoch == 0)
            fprintf(file.stream, "%.6g", r.validation_cost);
        fputc('\n', file.stream);
    }
    return file_commit(&file, error);
}
