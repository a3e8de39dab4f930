/* Our side of bench/peer/race.py, which defines the work. Writes the inputs and our results to a
 * file, prints the CPU path's name, and then answers each number on standard input with the mean
 * seconds of that many passes. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/memory.h"
#include "bench/peer/race.h"
#include "kernels/device.h"

enum { ROUTES = 6, SUM_SLICE = 4096 };

typedef struct {
    const Entrant *entrant;
    Device device;
    Scene scene;
    Tape tape; /* holds the inputs */
    int count;
    Piece *pieces;
} Race;

static void prepare(Race *race, bool backward) {
    Scene *scene = &race->scene;
    size_t size = (size_t)scene->policy.parameters.size;
    int shard = race->entrant->shard;
    race->tape = (Tape){.worker = scene->worker};
    race->count = (scene->count + shard - 1) / shard;
    race->pieces = TAKE(&scene->worker->host, Piece, race->count);
    float *gradients = TAKE(&scene->worker->device, float, race->count *size);
    for (int i = 0; i < race->count; i++) {
        race->pieces[i] = (Piece){i * shard, min_int(shard, scene->count - i * shard),
                                  .gradient = backward ? gradients + i * size : NULL};
        race->entrant->prepare(scene, &race->tape, &race->pieces[i]);
    }
}

static void run_piece(const Race *race, const Piece *piece, Worker *worker) {
    const Policy *policy = &race->scene.policy;
    WorkerMark mark = worker_mark(worker);
    Tape tape = {.worker = worker, .recording = piece->gradient != NULL};
    Tensor *starts = race->entrant->weigh_starts(policy, piece, &tape);
    if (piece->gradient) {
        Tensor *taken = op_gather(&tape, starts, piece->count, piece->chosen);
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
    if (race->count == 1) { /* the dense kernels share themselves out over the idle threads */
        run_piece(race, race->pieces, race->scene.worker);
        return;
    }
#pragma omp parallel for schedule(dynamic)
    for (int i = 0; i < race->count; i++)
        run_piece(race, &race->pieces[i], device_worker(&race->device));
    if (race->pieces->gradient)
        sum_gradients(race);
}

static void store_piece(Race *race, const Piece *piece, Checkpoint *record) {
    const Tensor *starts = race->entrant->weigh_starts(&race->scene.policy, piece, &race->tape);
    piece_put(record, "starts", piece->first, starts->rows, 1, tensor_read(&race->tape, starts));
    race->entrant->store(piece, &race->tape, record);
}

static bool store(Race *race, const char *path, Error *error) {
    const Parameters *parameters = &race->scene.policy.parameters;
    Checkpoint record = {0};
    scene_store(&race->scene, &record);
    for (int i = 0; i < race->count; i++)
        store_piece(race, &race->pieces[i], &record);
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
    if (argc != 8) {
        fprintf(stderr, "usage: %s FILE THREADS CITIES STOPS MAX_STOPS BACKWARD POLICY\n", argv[0]);
        return 2;
    }
    Race race = {.entrant = strcmp(argv[7], "gatv2") == 0 ? &paper_entrant : &links_entrant};
    Error error;
    Limits limits = {.routes = ROUTES, .min_stops = 2, .max_stops = atoi(argv[5])};
    const Backend *backend = choose_cpu(getenv("ROUTELOOM_CPU_PATH"), &error);
    bool ok = backend && device_open(&race.device, backend, atoi(argv[2]), &error) &&
              scene_open(&race.scene, race.entrant->model, race.device.workers[0], atoi(argv[3]),
                         atoi(argv[4]), limits, &error);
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
