#include "api/train.h"

#include <stdlib.h>

#include "base/ranks.h"
#include "cli/commands.h"
#include "cli/device_flags.h"
#include "cli/messages.h"
#include "cli/metrics.h"
#include "cli/problem_flags.h"
#include "cli/progress.h"
#include "datasets/synthetic/generate.h"

typedef struct {
    TrainOptions options;
    DeviceFlags device;
    int policy; /* into policy_names, or -1 */
    const char *policy_names[MAX_MODELS + 1];
    double time_limit;
    bool json;
} Request;

static void add_recipe_flags(Flags *flags, Request *request) {
    TrainOptions *options = &request->options;
    for (int i = 0; MODELS[i]; i++)
        request->policy_names[i] = MODELS[i]->name;
    ADD_FLAGS(flags,
              {"--recipe", "R", .choice = &options->recipe, .choices = RECIPE_NAMES, .preset = true,
               .help = "the paper's, ours that made the built-in policy, or our earlier one; it "
                       "sets the defaults "
                       "of the flags from --policy to --edge-messages"},
              {"--policy", "P", .choice = &request->policy, .choices = request->policy_names,
               .help = "the paper's network, or one of ours"},
              {"--epochs", "N", .integer = &options->epochs, .least = 1, .most = MAX_EPOCHS,
               .help = "passes over the cities, or for best eight times as many; the best on "
                       "validation is kept"},
              {"--imitation-epochs", "N", .integer = &options->imitation_epochs, .most = MAX_EPOCHS,
               .help = "for best: those of the epochs that imitate annealing, before REINFORCE"},
              {"--cities", "N", .integer = &options->cities, .least = MIN_TRAINING_CITIES,
               .most = MAX_TRAINING_CITIES,
               .help = "synthetic cities to make; a tenth is for validation"},
              {"--batch-size", "N", .integer = &options->batch_size, .least = 1,
               .most = MAX_TRAINING_BATCH, .help = "cities for each update"},
              {"--rollouts", "N", .integer = &options->rollouts, .least = MIN_ROLLOUTS,
               .most = MAX_ROLLOUTS, .help = "for best and savings: tries that share a baseline"},
              {"--entropy", "W", .real = &options->entropy, .least = 0, .most = MAX_ENTROPY,
               .help = "for best and savings: the bonus for unlikely routes"});
}

static void add_learning_flags(Flags *flags, TrainOptions *options) {
    ADD_FLAGS(flags, {"--stops", "N", .integer = &options->stops, .least = MIN_GENERATED_STOPS,
                      .most = MAX_CITY_STOPS, .help = "in each synthetic city"});
    add_limit_flags(flags, &options->limits);
    ADD_FLAGS(
        flags,
        {"--optimiser", "O", .choice = &options->optimiser, .choices = OPTIMISER_NAMES,
         .help = "adamw takes the decay from the weights, where adam adds it to the gradient"},
        {"--lr", "RATE", .real = &options->lr, .most = MAX_RATE,
         .help = "the policy's learning rate, at first"},
        {"--weight-decay", "W", .real = &options->weight_decay, .most = MAX_WEIGHT_DECAY,
         .help = "on the policy's weights"});
}

static void add_shape_flags(Flags *flags, ShapeOptions *shape) {
    static const char *const no_yes[] = {"no", "yes", NULL};
    ADD_FLAGS(flags,
              {"--layers", "N", .integer = &shape->layers, .most = MAX_LAYERS,
               .help = "GATv2 layers in the backbone"},
              {"--width", "N", .integer = &shape->width, .least = 1, .most = MAX_WIDTH,
               .help = "of a stop's embedding; a multiple of --heads"},
              {"--heads", "N", .integer = &shape->heads, .least = 1, .most = MAX_HEADS,
               .help = "attention heads in each layer"},
              {"--feed-forward", "N", .integer = &shape->feed_forward, .most = MAX_FEED_FORWARD,
               .help = "the hidden width of a block after each attention, or 0 for none"},
              {"--residual", "Y", .choice = &shape->residual, .choices = no_yes,
               .help = "each block adds to its input"},
              {"--norm", "Y", .choice = &shape->norm, .choices = no_yes,
               .help = "layer norm before each block"},
              {"--sparse", "Y", .choice = &shape->sparse, .choices = no_yes,
               .help = "a stop attends to its neighbours only"},
              {"--edge-messages", "Y", .choice = &shape->edge_messages, .choices = no_yes,
               .help = "edge features are in the messages as well as the scores"});
}

static void add_train_flags(Flags *flags, Request *request) {
    TrainOptions *options = &request->options;
    add_recipe_flags(flags, request);
    add_learning_flags(flags, options);
    add_shape_flags(flags, &options->shape);
    ADD_FLAGS(
        flags,
        {"--out", "FILE", .text = &options->out,
         .help = "the policy, by default seedN.safetensors; its .state, .log.csv, .curve.svg and "
                 "TensorBoard's .events go beside it"},
        {"--init", "CHECKPOINT", .text = &options->init,
         .help = "begin from that policy's weights and shape, or from builtin"},
        {"--data", "FILE", .text = &options->data,
         .help = "train on a data set from 'routeloom generate --cities' instead"},
        {"--resume", .on = &options->resume,
         .help =
             "go on from the .state file, if there is one, to the same weights as an unbroken run"},
        {"--time-limit", "SECONDS", .real = &request->time_limit, .least = 0.001, .most = 1e9,
         .help = "then save and stop, for --resume to go on later"},
        {"--json", .on = &request->json, .help = "print the result as one JSON object"});
    add_device_flags(flags, &request->device);
}

typedef struct {
    ProgressBar bar;
    const Device *device;
} Display;

static void show_beginning(void *context, const TrainStatus *status, const char *missing_state) {
    const Display *display = context;
    if (missing_state)
        fprintf(stderr, "there is no %s to resume from, so this is a new run\n", missing_state);
    char *where = describe_device(display->device);
    fprintf(stderr, "training on %d cities from step %d of %d (%s)\n", status->cities,
            status->steps, status->total_steps, where);
    free(where);
}

static void show_epoch(void *context, const TrainStatus *status) {
    Display *display = context;
    progress_clear(&display->bar);
    fprintf(stderr, "epoch %d of %d: validation cost %.4f%s\n", status->epoch, status->epochs,
            status->validation_cost,
            status->best_epoch == status->epoch ? ", the best so far" : "");
}

static void show_warning(void *context, const char *warning) {
    Display *display = context;
    progress_clear(&display->bar);
    char *shown = message_with_flags(warning);
    fprintf(stderr, "warning: %s\n", shown);
    free(shown);
}

static void report(const TrainResult *result, const Request *request, const Device *device,
                   double seconds) {
    const TrainStatus *status = &result->status;
    int best = status->best_epoch;
    if (status->steps < status->total_steps)
        fprintf(stderr,
                "stopped after step %d of %d; run the same command with --resume to go on\n",
                status->steps, status->total_steps);
    if (request->json) {
        json_t *object =
            json_pack("{s:b, s:i, s:o, s:o, s:o?, s:o?, s:o?, s:f, s:o, s:s, s:i}", "finished",
                      status->steps == status->total_steps, "steps", status->steps, "best_epoch",
                      best ? json_integer(best) : json_null(), "validation_cost",
                      best ? json_real(status->best_cost) : json_null(), "checkpoint",
                      best ? json_string(result->checkpoint) : NULL, "log",
                      json_string(result->log), "events", json_string(result->events), "seconds",
                      seconds, "seed", json_integer((json_int_t)request->options.seed), "device",
                      device->backend->device, "ranks", ranks().count);
        print_json(object);
        json_decref(object);
    } else if (best) {
        printf("Wrote %s: epoch %d, validation cost %.4f, after %.0f s.\n", result->checkpoint,
               best, status->best_cost, seconds);
    }
}

static Status train(const Device *device, const Request *request, double began, Error *error) {
    Display display = {.device = device};
    progress_start(&display.bar, request->time_limit > 0 ? began + request->time_limit : 0);
    TrainResult result;
    bool ok = train_policy(device, &request->options, &display.bar.watch,
                           (TrainListener){show_beginning, show_epoch, &display, show_warning},
                           &result, error);
    progress_clear(&display.bar);
    if (ok)
        report(&result, request, device, clock_seconds() - began);
    bool finished = result.status.steps == result.status.total_steps;
    train_result_free(&result);
    /* An unfinished run is not success, or a script would go on without its policy. */
    return !ok ? status_of(error) : finished ? STATUS_DONE : STATUS_FAILED;
}

Status run_train(Flags *flags, Error *error) {
    double began = clock_seconds();
    Request request = {.options = train_defaults(), .policy = -1};
    add_train_flags(flags, &request);
    if (!flags_parse(flags, error))
        return status_of(error);
    request.options.seed = request.device.seed;
    request.options.policy = request.policy < 0 ? NULL : request.policy_names[request.policy];
    if (!train_check(&request.options, error))
        return status_of(error);

    Device device;
    Status status = open_device(&device, &request.device, error)
                        ? train(&device, &request, began, error)
                        : status_of(error);
    device_close(&device);
    return status;
}
