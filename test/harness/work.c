#include "test/harness/work.h"

#include <math.h>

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

static const float *fetch(const Training *training, const float *array, int count) {
    return DOWNLOAD(trainer_worker(training->trainer), array, count);
}

void assert_same_gradients(const Parameters *parameters, const float *actual,
                           const float *expected) {
    float largest = 0;
    for (int k = 0; k < parameters->size; k++)
        largest = fmaxf(largest, fabsf(expected[k]));
    assert_true(largest > 0);
    for (const Parameter *p = parameters->list; p < parameters->list + parameters->count; p++) {
        float scale = 0.01f * largest;
        for (int k = p->offset; k < p->offset + p->rows * p->cols; k++)
            scale = fmaxf(scale, fabsf(expected[k]));
        for (int k = p->offset; k < p->offset + p->rows * p->cols; k++)
            assert_close(actual[k], expected[k], 1e-3 * scale);
    }
}

/* Weights that differ in their last bits can put a ReLU on the two sides of its kink. So they must
 * agree, but for a few whose gradient is rounding noise, and the next step starts from one set. */
static void level_weights(Training *tried, const Parameters *to, Training *known,
                          const Parameters *from) {
    const float *actual = fetch(tried, to->values, to->size);
    const float *expected = fetch(known, from->values, from->size);
    int apart = 0;
    for (int k = 0; k < from->size; k++)
        apart += !(fabsf(actual[k] - expected[k]) <= 1e-5f);
    assert_true(apart <= from->size / 200);
    CALL(trainer_worker(tried->trainer), upload, to->values, expected, from->size * sizeof(float));
}

void assert_same_step(Training *tried, Training *known) {
    Error error;
    assert_ok(trainer_step(tried->trainer, &error), &error);
    assert_ok(trainer_step(known->trainer, &error), &error);
    int step = known->trainer->steps - 1;
    StepRecord a = tried->trainer->history[step], b = known->trainer->history[step];
    assert_close(a.cost, b.cost, 1e-5);
    assert_close(a.validation_cost, b.validation_cost, 1e-5);
    assert_close(a.policy_loss, b.policy_loss, 1e-4 * (1 + fabsf(b.policy_loss)));
    assert_close(a.baseline_loss, b.baseline_loss, 1e-4 * b.baseline_loss);
    assert_close(a.gradient_norm, b.gradient_norm, 1e-3 * b.gradient_norm);

    const Learner *learner = &known->trainer->learner;
    const float *actual = fetch(tried, tried->trainer->gradients, gradient_size(learner));
    const float *expected = fetch(known, known->trainer->gradients, gradient_size(learner));
    int split = learner->policy.parameters.size;
    assert_same_gradients(&learner->policy.parameters, actual, expected);
    if (has_baseline(learner))
        assert_same_gradients(&learner->baseline.parameters, actual + split, expected + split);
    level_weights(tried, &tried->trainer->learner.policy.parameters, known,
                  &learner->policy.parameters);
}
