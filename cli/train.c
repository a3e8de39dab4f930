#include <inttypes.h>
#include <stdlib.h>

#include "base/file.h"
#include "base/ranks.h"
#include "cli/commands.h"
#include "cli/device_flags.h"
#include "cli/metrics.h"
#include "cli/progress.h"
#include "train/files.h"
#include "train/run.h"

typedef struct {
    DeviceFlags device;
    Recipe recipe;
    int cities;
    const char *data, *out;
    double time_limit;
    bool resume, json;
} Request;

static void add_train_flags(Flags *flags, Request *request) {
    ADD_FLAGS(
        flags,
        {"--out", "FILE", .text = &request->out,
         .help = "the policy, by default seedN.safetensors; its .state and .log.csv go beside it"},
        {"--epochs", "N", .integer = &request->recipe.epochs, .least = 1, .most = 100000,
         .fallback = "5", .help = "passes over the cities; the best on validation is kept"},
        {"--cities", "N", .integer = &request->cities, .least = MIN_TRAINING_CITIES,
         .most = 1000000, .fallback = "32768",
         .help = "synthetic cities to make; a tenth is for validation"},
        {"--data", "FILE", .text = &request->data,
         .help = "train on a data set from 'routeloom generate --cities' instead"},
        {"--batch-size", "N", .integer = &request->recipe.batch_size, .least = 1, .most = 4096,
         .fallback = "64", .help = "cities for each update"},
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
              run_training(trainer, &files, &watch, error);
    progress_clear(&follower.bar);
    if (ok)
        report(trainer, &files, request, clock_seconds() - began);
    run_files_free(&files);
    /* An unfinished run is not success, or a script would go on without its policy. */
    return !ok                                             ? status_of(error)
           : trainer->steps < trainer_total_steps(trainer) ? STATUS_FAILED
                                                           : STATUS_DONE;
}

static Dataset *load_cities(const Flags *flags, const Request *request, Error *error) {
    if (!request->data)
        return dataset_generate(request->cities, PAPER_STOPS, PAPER_DATA_SEED, error);
    if (!flags_given(flags, "--cities"))
        return dataset_read(request->data, error);
    fail_input(error, "give --cities or --data, not both");
    return NULL;
}

Status run_train(Flags *flags, Error *error) {
    double began = clock_seconds();
    Request request = {.recipe = paper_recipe(0)};
    add_train_flags(flags, &request);
    if (!flags_parse(flags, error))
        return status_of(error);
    request.recipe.seed = request.device.seed;

    Device device;
    Dataset *cities =
        open_device(&device, &request.device, error) ? load_cities(flags, &request, error) : NULL;
    Trainer *trainer = cities ? trainer_new(&device, cities, request.recipe, error) : NULL;
    Status status = trainer ? train(trainer, &request, began, error) : status_of(error);
    trainer_free(trainer);
    dataset_free(cities);
    device_close(&device);
    return status;
}
