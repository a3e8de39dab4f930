/* The time and memory of the built-in policy's work on one route, as cities grow. */
#include <stdio.h>
#include <stdlib.h>

#include "base/memory.h"
#include "datasets/synthetic/generate.h"
#include "infer/links/link_pass.h"
#include "infer/mdp/mdp.h"
#include "kernels/device.h"

enum { REPEATS = 41, STOPS_A_ROUTE = 10, MOST_STOPS = 50 };

/* So that each arena is one block, and what it has used is all that it holds. */
static const size_t ONE_BLOCK = (size_t)1 << 29;

typedef enum { FEATURES, NETWORK, ROUTE, PARTS } Part;

static int by_size(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static size_t bytes_used(const Worker *worker) {
    return worker->host.used + worker->device.used;
}

/* Adds a route, and returns the bytes that it took, or 0 on failure. */
static size_t add_timed_route(const LinkGraph *graph, const Policy *policy, Worker *worker,
                              Network *network, Rng *rng, double seconds[PARTS], Error *error) {
    WorkerMark mark = worker_mark(worker);
    size_t before = bytes_used(worker);
    double began = clock_seconds();
    LinkState state = observe_links(graph, network, &worker->host);
    double observed = clock_seconds();
    LinkPass pass = {&(Tape){.worker = worker}, policy, .count = 1, .states = &state};
    link_pass_run(&pass);
    double passed = clock_seconds();
    LinkDraw draw = {rng, network_add(network),
                     .trajectory = trajectory_new(graph, 0, &worker->host)};
    bool ok = draw_routes(&pass, 1, &draw, error);
    seconds[FEATURES] = observed - began;
    seconds[NETWORK] = passed - observed;
    seconds[ROUTE] = clock_seconds() - passed;
    size_t bytes = bytes_used(worker) - before;
    worker_rewind(worker, mark);
    return ok ? bytes : 0;
}

/* The last route of a network that the policy has built is timed again and again. */
static bool time_routes(const Problem *problem, const Policy *policy, Worker *worker,
                        Error *error) {
    double began = clock_seconds(), seconds[PARTS], all[PARTS][REPEATS];
    LinkGraph graph;
    link_graph_open(&graph, problem, NULL, &(Watch){0}, &worker->host);
    double opening = clock_seconds() - began;
    Network network = network_new(problem->limits.routes, route_room(problem));
    Rng rng = {0};
    size_t bytes = 1;
    while (bytes && network.count < network.capacity)
        bytes = add_timed_route(&graph, policy, worker, &network, &rng, seconds, error);
    for (int i = 0; bytes && i < REPEATS; i++) {
        network.count--;
        bytes = add_timed_route(&graph, policy, worker, &network, &rng, seconds, error);
        for (Part part = 0; part < PARTS; part++)
            all[part][i] = seconds[part];
    }
    network_free(&network);
    if (!bytes)
        return false;
    printf("%5d", graph.stops);
    for (Part part = 0; part < PARTS; part++) {
        qsort(all[part], REPEATS, sizeof **all, by_size);
        printf(" %11.3f", 1e3 * all[part][REPEATS / 2]);
    }
    printf(" %7.2f %17.1f\n", (double)bytes / 1e6, 1e3 * opening);
    return true;
}

static bool run(Error *error) {
    static const int SIZES[] = {200, 500, 1000, 2000};
    Worker *worker = worker_open(choose_cpu(NULL, error), error);
    if (!worker)
        return false;
    worker->host.smallest_block = worker->device.smallest_block = ONE_BLOCK;
    Policy policy;
    bool ok = policy_load(&policy, worker, NULL, error);
    puts("stops features_ms  network_ms    route_ms      MB  once_a_city_ms");
    for (int i = 0; ok && i < COUNT_OF(SIZES); i++) {
        City *city = generate_city(CITY_MST, SIZES[i], (Rng){0}, error);
        Problem problem = {
            city, {SIZES[i] / STOPS_A_ROUTE, 2, MOST_STOPS}, 0.5, .transfer = to_ticks(5)};
        ok = city && time_routes(&problem, &policy, worker, error);
        city_free(city);
    }
    worker_close(worker);
    return ok;
}

int main(void) {
    Error error;
    if (run(&error))
        return 0;
    fprintf(stderr, "%s\n", error.message);
    return 1;
}
