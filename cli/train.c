#include <inttypes.h>
#include <stdlib.h>

#include "base/file.h"
#include "base/ranks.h"
#include "cli/commands.h"
#include "cli/device_flags.h"
#include "cli/metrics.h"
#include "cli/progress.h"
#include "cli/recipe_flags.h"
#include "report/curve.h"
#include "train/files.h"
#include "train/run.h"

typedef struct {
    DeviceFlags device;
    RecipeFlags recipe;
    const char *data, *out;
    double time_limit;
    bool resume, json;
} Request;

static void add_train_flags(Flags *flags, Request *request) {
    add_recipe_flags(flags, &request->recipe);
    ADD_FLAGS(
        flags,
        {"--out", "FILE", .text = &request->out,
         .help = "the policy, by default seedN.safetensors; its .state, .log.csv and .curve.svg go "
                 "beside it"},
        {"--data", "FILE", .text = &request->data,
         .help = "train on a data set from 'routeloom generate --cities' instead"},
        {"--resume", .on = &request->resume,
         .help =
             "go on from the .state file, if there is one, to the same weights as an unbroken run"},
        {"--time-limit", "SECONDS", .real = &request->time_limit, .least = 0.001, .most = 1e9,
         .help = "then save and stop, for --resume to go on later"},
        {"--json", .on = &request->json, .help = "print the result as one JSON object"});
    add_device_flags(flags, &request->device);
}

/* Passes progress on to the bar, and adds a line for each epoch. */
typedef struct {
    ProgressBar bar;
    const Trainer *trainer;
} Follower;

static void follow(void *listener, const Progress *progress) {
    Follower *follower = listener;
    const Trainer *trainer = follower->trainer;
    if (trainer->steps % trainer->steps_per_epoch == 0) {
        int epoch = trainer->steps / trainer->steps_per_epoch;
        progress_clear(&follower->bar);
        fprintf(stderr, "epoch %d of %d: validation cost %.4f%s\n", epoch,
                trainer->learner.recipe.epochs, trainer_epoch_end(trainer, epoch)->validation_cost,
                trainer_best_epoch(trainer) == epoch ? ", the best so far" : "");
    }
    watch_tell(&follower->bar.watch, *progress);
}

static void report(const Trainer *trainer, const RunFiles *files, const Request *request,
                   double seconds) {
    int best = trainer_best_epoch(trainer), total = trainer_total_steps(trainer);
    double cost = best ? trainer_epoch_end(trainer, best)->validation_cost : 0;
    if (trainer->steps < total)
        fprintf(stderr,
                "stopped after step %d of %d; run the same command with --resume to go on\n",
                trainer->steps, total);
    if (request->json) {
        json_t *object =
            json_pack("{s:b, s:i, s:o, s:o, s:o?, s:o?, s:f, s:o, s:s, s:i}", "finished",
                      trainer->steps == total, "steps", trainer->steps, "best_epoch",
                      best ? json_integer(best) : json_null(), "validation_cost",
                      best ? json_real(cost) : json_null(), "checkpoint",
                      best ? json_string(files->policy) : NULL, "log", json_string(files->log),
                      "seconds", seconds, "seed", json_integer((json_int_t)request->device.seed),
                      "device", trainer->device->backend->device, "ranks", ranks().count);
        print_json(object);
        json_decref(object);
    } else if (best) {
        printf("Wrote %s: epoch %d, validation cost %.4f, after %.0f s.\n", files->policy, best,
               cost, seconds);
    }
}

static bool prepare(Trainer *trainer, const RunFiles *files, bool resume, Error *error) {
    if (!run_files_check(files, error))
        return false;
    if (resume && !file_exists(files->state))
        fprintf(stderr, "there is no %s to resume from, so this is a new run\n", files->state);
    else if (resume && !read_state(trainer, files->state, error))
        return false;
    char *where = describe_device(trainer->device);
    fprintf(stderr, "training on %d cities from step %d of %d (%s)\n", trainer->training_cities,
            trainer->steps, trainer_total_steps(trainer), where);
    free(where);
    return true;
}

static Status train(Trainer *trainer, const Request *request, double began, Error *error) {
    char *usual = format_text("seed%" PRIu64 ".safetensors", request->device.seed);
    RunFiles files = run_files_new(request->out ? request->out : usual);
    free(usual);
    Follower follower = {.trainer = trainer};
    progress_start(&follower.bar, request->time_limit > 0 ? began + request->time_limit : 0);
    Watch watch = follower.bar.watch;
    watch.listen = follow;
    watch.listener = &follower;

    bool ok = prepare(trainer, &files, request->resume, error) &&
              run_training(trainer, &files, &watch, error) &&
              (!rank_speaks() || curve_write(trainer, files.curve, error));
    progress_clear(&follower.bar);
    if (ok)
        report(trainer, &files, request, clock_seconds() - began);
    run_files_free(&files);
    /* An unfinished run is not success, or a script would go on without its policy. */
    return !ok                                             ? status_of(error)
           : trainer->steps < trainer_total_steps(trainer) ? STATUS_FAILED
                                                           : STATUS_DONE;
}

static bool load_cities(const Request *request, const Recipe *recipe, Dataset **cities,
                        Error *error) {
    if (request->data && request->recipe.given.cities)
        return fail_input(error, "give --cities or --data, not both");
    if (!request->data && recipe->kind == RECIPE_BEST)
        return true;
    *cities = request->data ? dataset_read(request->data, error)
                            : dataset_generate(recipe->cities, PAPER_STOPS, DATA_SEED, error);
    return *cities != NULL;
}

Status run_train(Flags *flags, Error *error) {
    double began = clock_seconds();
    Request request = {0};
    add_train_flags(flags, &request);
    Recipe recipe;
    if (!flags_parse(flags, error) ||
        !choose_recipe(flags, &request.recipe, request.device.seed, &recipe, error))
        return status_of(error);

    Device device;
    Dataset *cities = NULL;
    bool ok = open_device(&device, &request.device, error) &&
              load_cities(&request, &recipe, &cities, error);
    Trainer *trainer = ok ? trainer_new(&device, cities, recipe, error) : NULL;
    Status status = trainer ? train(trainer, &request, began, error) : status_of(error);
    trainer_free(trainer);
    dataset_free(cities);
    device_close(&device);
    return status;
}
