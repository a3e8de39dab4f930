/* Backbones: their configs, their gradients, flattening and the probe. */
#include <string.h>

#include "engine/backbone.h"
#include "kernels/device.h"
#include "test/conformance/backbones.h"
#include "test/conformance/backends.h"
#include "test/support/testing.h"

static const ModelConfig SMALL = {
    2, 16, 4, 8, .residual = true, .norm = true, .sparse = true, .edge_messages = true};

static void gradients_hold_at_every_width_and_depth(void **state) {
    static const int widths[] = {16, 32, 48, 64, 128};
    const Backend *backends[MAX_TESTED_BACKENDS];
    int count = tested_backends(backends);
    for (int w = 0; w < COUNT_OF(widths); w++)
        check_backbone_gradients(backends, count, widths[w]);
}

static void a_config_is_checked(void **state) {
    Error error;
    assert_ok(model_config_check(SMALL, &error), &error);
    assert_false(model_config_check((ModelConfig){25, 16, .heads = 4}, &error));
    assert_string_equal(error.message, "`layers` is 25, but must be from 0 to 24");
    assert_false(model_config_check((ModelConfig){1, 16, .heads = 0}, &error));
    assert_contains(error.message, "`heads` is 0");
    assert_false(model_config_check((ModelConfig){1, 18, .heads = 4}, &error));
    assert_contains(error.message, "must be a multiple of `heads`");
    assert_int_equal(error.kind, ERROR_INPUT);
}

static void a_difference_names_each_field(void **state) {
    ModelConfig other = SMALL;
    assert_true(model_config_equal(other, SMALL));
    other.layers = 7;
    other.norm = false;
    assert_string_equal(model_config_difference(other, SMALL).text,
                        "layers is 7, not 2; norm is false, not true");
}

static void assert_json_refused(const char *key, json_t *value, const char *message) {
    Error error;
    json_t *json = model_config_to_json(SMALL);
    if (value)
        json_object_set_new(json, key, value);
    else
        json_object_del(json, key);
    assert_false(model_config_from_json(&(ModelConfig){0}, json, "file", &error));
    assert_contains(error.message, message);
    json_decref(json);
}

static void a_config_goes_to_json_and_back(void **state) {
    Error error;
    ModelConfig read;
    json_t *json = model_config_to_json(SMALL);
    assert_ok(model_config_from_json(&read, json, "file", &error), &error);
    assert_true(model_config_equal(read, SMALL));
    json_object_del(json, "norm");
    assert_ok(model_config_from_json(&read, json, "file", &error), &error);
    assert_string_equal(model_config_difference(read, SMALL).text, "norm is false, not true");
    json_decref(json);
    assert_json_refused("width", json_integer(((json_int_t)1 << 32) + 16), "'width' must be");
    assert_json_refused("layers", json_real(2.5), "'layers' must be a whole number from 0 to 24");
    assert_json_refused("heads", json_integer(3), "not a multiple of its 3 heads");
    assert_json_refused("norm", json_integer(1), "'norm' must be true or false");
    assert_json_refused("width", NULL, "'width' must be");
    assert_json_refused("dropout", json_integer(1), "'dropout' needs a newer Routeloom");
}

typedef struct {
    Tape tape;
    Parameters parameters;
    Backbone backbone;
    BackboneInput input;
} Bench;

/* Graphs of one node and of three. */
static void bench_open(Bench *bench, ModelConfig config) {
    static const int32_t starts[] = {0, 1, 3, 6, 7}, neighbours[] = {0, 1, 2, 1, 2, 3, 3};
    static const float edges[] = {0, 0, 1, 2, 0, -1, 0}, nodes[] = {1, 0, -1, 2, 3, 1, 0, -2};
    Error error;
    Worker *worker = worker_open(choose_cpu(NULL, &error), &error);
    *bench = (Bench){.tape = {.worker = worker}};
    bench->backbone = backbone_declare(&bench->parameters, &worker->host, config, 2, 1, 0);
    bench->parameters.values = parameters_array(&bench->parameters, worker);
    parameters_randomise(&bench->parameters, worker, (Rng){0});
    bench->input.nodes = tensor_from(&bench->tape, 4, 2, nodes);
    bench->input.sparse =
        worker_sparse_graph(worker, (SparseGraph){4, .features = 1, .starts = starts,
                                                  .neighbours = neighbours, .edges = edges});
    bench->input.graphs = worker_segments(worker, 2, (int32_t[]){0, 1, 4});
}

static const float *embed(Bench *bench) {
    Tensor *weights = parameters_bind(&bench->parameters, &bench->tape, NULL);
    Tensor *y = backbone_apply(&bench->tape, weights, &bench->backbone, bench->input);
    return y ? tensor_read(&bench->tape, y) : NULL;
}

static void the_deepest_backbone_leaves_room_for_heads(void **state) {
    Bench bench;
    ModelConfig config = SMALL;
    config.layers = MAX_LAYERS;
    bench_open(&bench, config);
    assert_in_range(bench.parameters.count, 1, MAX_PARAMETERS - 100);
    assert_true(isfinite(*embed(&bench)));
    worker_close(bench.tape.worker);
}

static void flattening_gives_each_node_its_graphs_mean(void **state) {
    Bench bench;
    bench_open(&bench, SMALL);
    const float *own = embed(&bench);
    bench.input.flatten = true;
    const float *flat = embed(&bench);
    for (int c = 0; c < 16; c++) {
        assert_close(flat[c], own[c], 0);
        for (int node = 1; node < 4; node++)
            assert_close(flat[node * 16 + c], (own[16 + c] + own[32 + c] + own[48 + c]) / 3, 1e-6);
    }
    assert_true(fabsf(own[16] - own[32]) > 1e-2);
    worker_close(bench.tape.worker);
}

/* Without recording, blocks add in place and use each other's memory. */
static void recording_does_not_change_a_bit(void **state) {
    Bench bench;
    bench_open(&bench, SMALL);
    const float *planned = embed(&bench);
    bench.tape.recording = true;
    assert_memory_equal(embed(&bench), planned, sizeof(float[4][16]));
    worker_close(bench.tape.worker);
}

static bool stop_at_once(void *calls) {
    return ++*(int *)calls;
}

static void a_pass_can_be_stopped(void **state) {
    Bench bench;
    int calls = 0;
    bench_open(&bench, SMALL);
    bench.input.stopped = stop_at_once;
    bench.input.context = &calls;
    assert_null(embed(&bench));
    assert_int_equal(calls, 1);
    worker_close(bench.tape.worker);
}

typedef struct {
    LayerView view;
    float weights[7];
} Seen;

static void see(void *context, const LayerView *view) {
    Seen *seen = context;
    seen->view = *view;
    memcpy(seen->weights, view->weights, sizeof seen->weights);
}

static void set_weight(Bench *bench, const char *name, float first, float rest) {
    const Parameter *p = parameter_named(&bench->parameters, name);
    for (int k = 0; k < p->rows * p->cols; k++)
        bench->parameters.values[p->offset + k] = k ? rest : first;
}

/* The one channel scores ln 2 times the edge's feature, and sends the node's first input. */
static void the_probe_measures_a_layer_worked_out_by_hand(void **state) {
    Bench bench;
    bench_open(&bench, (ModelConfig){1, 1, 1, .sparse = true});
    memset(bench.parameters.values, 0, (size_t)bench.parameters.size * sizeof(float));
    set_weight(&bench, "backbone.0.edge_weight", 1, 0);
    set_weight(&bench, "backbone.0.attention", logf(2), 0);
    Seen seen;
    bench.input.probe = &(Probe){see, &seen, .wants_weights = true};
    embed(&bench);
    double last = pow(2, -LEAKY_SLOPE), total = 5 + last;
    double shares[] = {1, 1 / 3., 2 / 3., 4 / total, 1 / total, last / total, 1}, entropy = 0;
    for (int edge = 0; edge < 7; edge++) {
        assert_close(seen.weights[edge], shares[edge], 1e-6);
        entropy -= shares[edge] * log(shares[edge]) / log(edge < 3 ? 2 : 3);
    }
    assert_close(seen.view.entropy, entropy / 2, 1e-6);

    set_weight(&bench, "backbone.0.attention", 0, 0);
    set_weight(&bench, "backbone.0.source.weight", 1, 0);
    embed(&bench); /* the outputs are 1, and then 1, 2/3 and 0, whose mean is 5/9 */
    assert_close(seen.view.entropy, 1, 1e-9);
    assert_close(seen.view.size, sqrt((2 + 4 / 9.) / 4), 1e-6);
    assert_close(seen.view.spread, sqrt((16 + 1 + 25) / 81. / 4), 1e-6);
    worker_close(bench.tape.worker);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gradients_hold_at_every_width_and_depth),
        cmocka_unit_test(a_config_is_checked),
        cmocka_unit_test(a_difference_names_each_field),
        cmocka_unit_test(a_config_goes_to_json_and_back),
        cmocka_unit_test(the_deepest_backbone_leaves_room_for_heads),
        cmocka_unit_test(flattening_gives_each_node_its_graphs_mean),
        cmocka_unit_test(recording_does_not_change_a_bit),
        cmocka_unit_test(a_pass_can_be_stopped),
        cmocka_unit_test(the_probe_measures_a_layer_worked_out_by_hand),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
