#include "train/assessment.h"

#include "base/memory.h"
#include "base/parallel.h"

typedef struct {
    const Device *device;
    Builder builder;
    Assessment *assessment;
    Outcome *outcomes; /* [samples] */
    int recorded;
    float *gradients; /* [recorded][weights]: of each network's log-probability */
    int finished;
    Error failure;
} Sampler;

/* Only the way from the lower stop to the higher is counted. */
static void count_links(const Sampler *sampler, const Network *network, Arena *host) {
    const City *city = sampler->builder.cities->problems->city;
    int *routes = TAKE_ZEROS(host, int, city->first_neighbour[city->stops]);
    for (const Route *route = network->routes; route < network_end(network); route++)
        for (int i = 1; i < route->length; i++) {
            int from = min_int(route->stops[i - 1], route->stops[i]);
            int to = max_int(route->stops[i - 1], route->stops[i]);
            for (int at = city->first_neighbour[from]; at < city->first_neighbour[from + 1]; at++)
                routes[at] += city->neighbours[at] == to;
        }
#pragma omp critical(assessment)
    for (int at = 0; at < city->first_neighbour[city->stops]; at++) {
        sampler->assessment->link_routes[at] += routes[at];
        sampler->assessment->link_networks[at] += routes[at] > 0;
    }
}

static bool add_and_differentiate(const Builder *builder, Worker *worker, Episode *episode,
                                  Error *error) {
    WorkerMark mark = worker_mark(worker);
    Tape tape = {.worker = worker, .recording = builder->gradient != NULL};
    Tensor *log_probability = build_route(builder, &tape, 1, episode, error);
    if (log_probability && log_probability->needs_gradient)
        tape_backward(&tape, log_probability);
    worker_rewind(worker, mark);
    return log_probability;
}

static bool sample_network(Sampler *sampler, Worker *worker, int index, Network *network,
                           Error *error) {
    const Assessment *assessment = sampler->assessment;
    Builder builder = sampler->builder;
    const Parameters *parameters = &builder.policy->parameters;
    if (index < sampler->recorded)
        builder.gradient = parameters_array(parameters, worker);
    else
        builder.watch = assessment->watch;
    Episode episode = {0, network, rng_fork(assessment->rng, (uint64_t)index)};
    while (network->count < network->capacity && !watch_says_stop(assessment->watch))
        if (!add_and_differentiate(&builder, worker, &episode, error))
            return false;
    if (watch_says_stop(assessment->watch))
        return fail_system(error, "stopped before the policy's figures were complete");
    judge_episodes(builder.cities, worker, 1, &episode, &sampler->outcomes[index]);
    if (builder.gradient)
        CALL(worker, download, sampler->gradients + (size_t)index * parameters->size,
             builder.gradient, (size_t)parameters->size * sizeof(float));
    if (assessment->link_routes)
        count_links(sampler, network, &worker->host);
    return worker_check(worker, error);
}

static void run_sample(void *context, int index) {
    Sampler *sampler = context;
    const Problem *problem = sampler->builder.cities->problems;
    Worker *worker = device_worker(sampler->device);
    WorkerMark mark = worker_mark(worker);
    Network network = network_new(problem->limits.routes, route_room(problem));
    Error error;
    if (sample_network(sampler, worker, index, &network, &error)) {
#pragma omp critical(assessment)
        watch_tell(sampler->assessment->watch,
                   (Progress){"sampling", ++sampler->finished, sampler->assessment->samples, "cost",
                              sampler->outcomes[index].cost});
    } else {
        error_share(&sampler->failure, &error);
    }
    network_free(&network);
    worker_rewind(worker, mark);
}

static double mean_cost(const Outcome *outcomes, int count) {
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += outcomes[i].cost;
    return sum / count;
}

/* A mean over the routes as well, as in the paper's recipe. */
static void add_gradient(const Sampler *sampler) {
    int size = sampler->builder.policy->parameters.size, count = sampler->recorded;
    int routes = sampler->builder.cities->problems->limits.routes;
    for (int i = 0; i < count; i++) {
        double advantage = sampler->outcomes[i].cost - mean_cost(sampler->outcomes, count);
        for (int w = 0; w < size; w++)
            sampler->assessment->gradient[w] +=
                (float)(advantage / count / routes * sampler->gradients[(size_t)i * size + w]);
    }
}

bool assess_policy(const Device *device, const CityBatch *cities, const Policy *policy,
                   Assessment *assessment, Error *error) {
    Arena *host = &device->workers[0]->host;
    ArenaMark mark = arena_mark(host);
    int samples = assessment->samples;
    Sampler sampler = {.device = device,
                       .builder = {.cities = cities, .policy = policy},
                       .assessment = assessment,
                       .outcomes = TAKE(host, Outcome, samples),
                       .recorded = assessment->gradient ? min_int(samples, GRADIENT_SAMPLES) : 0};
    sampler.gradients = TAKE(host, float, (size_t)sampler.recorded * policy->parameters.size);
    parallel_for(samples, device->threads, run_sample, &sampler);
    bool ok = error_check(&sampler.failure, error);
    if (ok) {
        int feasible = 0;
        assessment->best = sampler.outcomes[0];
        for (int i = 0; i < samples; i++) {
            feasible += sampler.outcomes[i].feasible;
            if (outcome_better(&sampler.outcomes[i], &assessment->best))
                assessment->best = sampler.outcomes[i];
        }
        assessment->mean_cost = mean_cost(sampler.outcomes, samples);
        assessment->feasible_share = (double)feasible / samples;
        add_gradient(&sampler);
    }
    arena_rewind(host, mark);
    return ok;
}
