/* The paper's policy in the race. bench/peer/work.py defines its work. */
#include "base/memory.h"
#include "bench/peer/race.h"
#include "infer/models/gatv2_features.h"
#include "train/trainer.h"

typedef struct {
    Batch batch;
    Observation seen;
    const uint8_t *mask;
} Inputs;

static const int32_t *choose_starts(Worker *worker, const uint8_t *mask, int count, int pairs) {
    int32_t *rows = TAKE(&worker->host, int32_t, count);
    for (int i = 0; i < count; i++) {
        rows[i] = i * pairs;
        while (!mask[rows[i]])
            rows[i]++;
    }
    return UPLOAD(worker, rows, count);
}

static void prepare(const Scene *scene, Tape *tape, Piece *piece) {
    Worker *worker = scene->worker;
    int count = piece->count, pairs = pair_count(scene->cities.stops);
    int32_t *problems = TAKE(&worker->host, int32_t, count);
    for (int i = 0; i < count; i++)
        problems[i] = piece->first + i;
    Inputs *inputs = TAKE(&worker->host, Inputs, 1);
    inputs->batch = (Batch){.tape = tape,
                            .cities = &scene->cities,
                            .normaliser = &scene->policy.normaliser,
                            .count = count,
                            .episodes = scene->episodes + piece->first,
                            .problem = UPLOAD(worker, problems, count)};
    inputs->seen = observe_graphs(&inputs->batch);
    const uint8_t *mask =
        DOWNLOAD(worker, scene->cities.arrays.can_start + piece->first * pairs, count * pairs);
    inputs->mask = UPLOAD(worker, mask, count * pairs);
    piece->chosen = choose_starts(worker, mask, count, pairs);
    piece->inputs = inputs;
}

static Tensor *weigh_starts(const Policy *policy, const Piece *piece, Tape *tape) {
    const Inputs *inputs = piece->inputs;
    Batch batch = inputs->batch;
    batch.tape = tape;
    Forward forward = {.batch = &batch, .policy = policy, .seen = &inputs->seen};
    forward.weights = parameters_bind(&policy->parameters, tape, piece->gradient);
    policy->model->encode(&forward);
    Segments cities =
        worker_equal_segments(tape->worker, batch.count, pair_count(batch.cities->stops));
    return op_log_softmax(tape, policy->model->score_starts(&forward, cities, inputs->mask), cities,
                          inputs->mask);
}

static void store(const Piece *piece, Tape *tape, Checkpoint *record) {
    const Observation *seen = &((const Inputs *)piece->inputs)->seen;
    Graphs graphs = seen->graphs;
    const struct {
        const char *name;
        const Tensor *tensor;
    } parts[] = {
        {"nodes", seen->nodes},
        {"edges",
         tensor_view(tape, graphs.count * pair_count(graphs.nodes), graphs.features, graphs.edges)},
        {"alphas", seen->alphas},
        {"state", seen->state},
    };
    for (int i = 0; i < COUNT_OF(parts); i++) {
        const Tensor *part = parts[i].tensor;
        piece_put(record, parts[i].name, piece->first, part->rows, part->cols,
                  tensor_read(tape, part));
    }
}

const Entrant paper_entrant = {&gatv2_model, CPU_SHARD, prepare, weigh_starts, store};
