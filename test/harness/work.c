#include "test/harness/work.h"

#include "datasets/synthetic/generate.h"
#include "test/support/testing.h"

bool training_open(Training *training, const Backend *backend, Recipe recipe, int batch_size,
                   Error *error) {
    recipe.epochs = 2, recipe.batch_size = batch_size;
    recipe.limits = (Limits){.routes = 3, .min_stops = 2, .max_stops = 6};
    int cities = max_int(MIN_TRAINING_CITIES, 3 * batch_size);
    *training = (Training){0};
    if (recipe.kind != RECIPE_BEST)
        assert_ok(training->cities = dataset_generate(cities, 9, 1, error), error);
    return device_open(&training->device, backend, 1, error) &&
           (training->trainer = trainer_new(&training->device, training->cities, recipe, error)) &&
           trainer_calibrate(training->trainer, error);
}

void training_close(Training *training) {
    trainer_free(training->trainer);
    device_close(&training->device);
    dataset_free(training->cities);
}

static bool open_policy(Policy *policy, Worker *worker, PlanTask task, Error *error) {
    if (task.checkpoint)
        return policy_load(policy, worker, task.checkpoint, error);
    policy_open(policy, &gatv2_model, worker);
    if (!task.indifferent)
        parameters_randomise(&policy->parameters, worker, (Rng){.seed = 5});
    return true;
}

bool plan_on(const Device *device, PlanTask task, Plan *plan, Error *error) {
    City *city = generate_city(CITY_8GRID, task.stops, (Rng){.seed = 2}, error);
    assert_ok(city, error);
    Problem problem = {city, task.limits, .alpha = 0.5, .transfer = to_ticks(5)};
    Worker *worker = device->workers[0];
    WorkerMark mark = worker_mark(worker);
    Policy policy;
    *plan = (Plan){0};
    bool ok = open_policy(&policy, worker, task, error) &&
              plan_network(device, &problem, &policy, task.settings, &(Watch){0}, plan, error);
    worker_rewind(worker, mark);
    city_free(city);
    return ok;
}
