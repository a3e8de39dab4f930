/* Our side of bench/peer/race.py, which defines the work. Writes the inputs and our results to a
 * file, prints the CPU path's name, and then answers each number on standard input with the mean
 * seconds of that many passes. */
#include <stdio.h>
#include <stdlib.h>

#include "base/clock.h"
#include "base/memory.h"
#include "bench/peer/scene.h"
#include "infer/models/gatv2_features.h"
#include "train/trainer.h"

enum { ROUTES = 6, SUM_SLICE = 4096 };

/* The cities that one thread takes together, with their features ready. */
typedef struct {
    Batch batch;
    Observation seen;
    const uint8_t *mask;
    const int32_t *chosen; /* a legal start in each city */
    float *gradient;       /* NULL for the forward pass alone */
} Piece;

typedef struct {
    Device device;
    Scene scene;
    Tape tape; /* holds the inputs */
    int count;
    Piece *pieces;
} Race;

/* The first legal one, since the work is the same for any. */
static const int32_t *choose_starts(Worker *worker, const uint8_t *mask, int count, int pairs) {
    int32_t *rows = TAKE(&worker->host, int32_t, count);
    for (int i = 0; i < count; i++) {
        rows[i] = i * pairs;
        while (!mask[rows[i]])
            rows[i]++;
    }
    return UPLOAD(worker, rows, count);
}

static Piece prepare_piece(Race *race, int first, int count) {
    Scene *scene = &race->scene;
    int32_t *problems = TAKE(&scene->worker->host, int32_t, count);
    for (int i = 0; i < count; i++)
        problems[i] = first + i;
    Piece piece = {.batch = {.tape = &race->tape,
                             .cities = &scene->cities,
                             .normaliser = &scene->policy.normaliser,
                             .count = count,
                             .episodes = scene->episodes + first,
                             .problem = UPLOAD(scene->worker, problems, count)}};
    piece.seen = observe_graphs(&piece.batch);
    int pairs = pair_count(scene->cities.stops);
    const uint8_t *mask =
        DOWNLOAD(scene->worker, scene->cities.arrays.can_start + first * pairs, count * pairs);
    piece.mask = UPLOAD(scene->worker, mask, count * pairs);
    piece.chosen = choose_starts(scene->worker, mask, count, pairs);
    return piece;
}

static void prepare(Race *race, bool backward) {
    Scene *scene = &race->scene;
    size_t size = (size_t)scene->policy.parameters.size;
    race->tape = (Tape){.worker = scene->worker};
    race->count = (scene->count + CPU_SHARD - 1) / CPU_SHARD;
    race->pieces = TAKE(&scene->worker->host, Piece, race->count);
    float *gradients = TAKE(&scene->worker->device, float, race->count *size);
    for (int i = 0; i < race->count; i++) {
        int first = i * CPU_SHARD;
        race->pieces[i] = prepare_piece(race, first, min_int(CPU_SHARD, scene->count - first));
        race->pieces[i].gradient = backward ? gradients + i * size : NULL;
    }
}

/* Returns the log-probabilities of starting with each pair's path. */
static Tensor *weigh_starts(const Policy *policy, const Piece *piece, Tape *tape) {
    Batch batch = piece->batch;
    batch.tape = tape;
    Forward forward = {.batch = &batch, .policy = policy, .seen = &piece->seen};
    forward.weights = parameters_bind(&policy->parameters, tape, piece->gradient);
    policy->model->encode(&forward);
    Segments cities =
        worker_equal_segments(tape->worker, batch.count, pair_count(batch.cities->stops));
    return op_log_softmax(tape, policy->model->score_starts(&forward, cities, piece->mask), cities,
                          piece->mask);
}

static void run_piece(const Policy *policy, const Piece *piece, Worker *worker) {
    WorkerMark mark = worker_mark(worker);
    Tape tape = {.worker = worker, .recording = piece->gradient != NULL};
    Tensor *starts = weigh_starts(policy, piece, &tape);
    if (piece->gradient) {
        Tensor *taken = op_gather(&tape, starts, piece->batch.count, piece->chosen);
        CALL(worker, zero, piece->gradient, (size_t)policy->parameters.size * sizeof(float));
        tape_backward(&tape, taken);
    }
    worker_rewind(worker, mark);
}

/* As the trainer does it: onto the first piece's, in order. */
static void sum_gradients(const Race *race) {
    int size = race->scene.policy.parameters.size;
#pragma omp parallel for
    for (int first = 0; first < size; first += SUM_SLICE) {
        MoveRows sum = {.rows = race->count - 1,
                        .width = min_int(SUM_SLICE, size - first),
                        .accumulate = true,
                        .scale = 1,
                        .from = race->pieces->gradient + size + first,
                        .from_stride = size,
                        .to = race->pieces->gradient + first};
        CALL(device_worker(&race->device), tensor.move_rows, &sum);
    }
}

static void run_pass(const Race *race) {
    if (race->count == 1) { /* its kernels share themselves out over the idle threads */
        run_piece(&race->scene.policy, race->pieces, race->scene.worker);
        return;
    }
#pragma omp parallel for schedule(dynamic)
    for (int i = 0; i < race->count; i++)
        run_piece(&race->scene.policy, &race->pieces[i], device_worker(&race->device));
    if (race->pieces->gradient)
        sum_gradients(race);
}

static void store_piece(Race *race, int index, Checkpoint *record) {
    const Piece *piece = &race->pieces[index];
    Tape *tape = &race->tape;
    Graphs graphs = piece->seen.graphs;
    Tensor *starts = weigh_starts(&race->scene.policy, piece, tape);
    const struct {
        const char *name;
        const Tensor *tensor;
    } parts[] = {
        {"nodes", piece->seen.nodes},
        {"edges", tensor_view(tape, starts->rows, graphs.features, graphs.edges)},
        {"alphas", piece->seen.alphas},
        {"state", piece->seen.state},
        {"starts", starts},
    };
    for (int i = 0; i < COUNT_OF(parts); i++) {
        char name[32];
        snprintf(name, sizeof name, "%s.%d", parts[i].name, index);
        const Tensor *part = parts[i].tensor;
        checkpoint_put(record, "", name, part->rows, part->cols, tensor_read(tape, part));
    }
}

static bool store(Race *race, const char *path, Error *error) {
    const Parameters *parameters = &race->scene.policy.parameters;
    Checkpoint record = {0};
    scene_store(&race->scene, &record);
    for (int i = 0; i < race->count; i++)
        store_piece(race, i, &record);
    run_pass(race);
    if (race->pieces->gradient)
        parameters_store(parameters, race->scene.worker, race->pieces->gradient, "gradient.",
                         &record);
    bool ok = checkpoint_write(&record, PEER_FILE, path, error);
    checkpoint_free(&record);
    return ok;
}

static void serve(const Race *race) {
    puts(race->device.backend->name);
    for (int passes; fflush(stdout) == 0 && scanf("%d", &passes) == 1;) {
        double start = clock_seconds();
        for (int pass = 0; pass < passes; pass++)
            run_pass(race);
        printf("%.9f\n", (clock_seconds() - start) / passes);
    }
}

int main(int argc, char **argv) {
    if (argc != 7) {
        fprintf(stderr, "usage: %s FILE THREADS CITIES STOPS MAX_STOPS BACKWARD\n", argv[0]);
        return 2;
    }
    Race race = {0};
    Error error;
    Limits limits = {.routes = ROUTES, .min_stops = 2, .max_stops = atoi(argv[5])};
    bool ok = device_open(&race.device, choose_cpu(NULL, &error), atoi(argv[2]), &error) &&
              scene_open(&race.scene, race.device.workers[0], atoi(argv[3]), atoi(argv[4]), limits,
                         &error);
    if (ok) {
        prepare(&race, atoi(argv[6]));
        ok = store(&race, argv[1], &error);
    }
    if (ok)
        serve(&race);
    else
        fprintf(stderr, "%s\n", error.message);
    scene_close(&race.scene);
    device_close(&race.device);
    return !ok;
}
