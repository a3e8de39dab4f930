/* Attention and the pair scorer. */
#include <math.h>

#include "test/conformance/exercises.h"
#include "test/conformance/suite.h"

/* No grid keeps a softmax's output off the last ReLU's kink, so the twin finds where it comes
 * close, and those outputs get no gradient. */
static const bool *find_near_kink(Rig *rig, Attention op) {
    int count = attention_nodes(&op) * op.width;
    const float **inputs[] = {&op.graphs.edges, &op.sparse.edges,   &op.source,    &op.target,
                              &op.edge_weight,  &op.message_weight, &op.attention, &op.bias};
    for (int k = 0; k < COUNT_OF(inputs); k++)
        *inputs[k] = *inputs[k] ? rig_before(rig, *inputs[k]) : NULL;
    if (op.sparse.nodes) {
        op.sparse.starts = rig_before(rig, op.sparse.starts);
        op.sparse.neighbours = rig_before(rig, op.sparse.neighbours);
    }
    op.relu = false;
    op.saved = NULL;
    op.y = TAKE(&rig->host, float, count);
    Rig twin = rig_open(&plain_backend);
    RUN(&twin, tensor.attention, &op);
    rig_close(&twin);

    bool *near = TAKE(&rig->host, bool, count);
    for (int k = 0; k < count; k++)
        near[k] = fabsf(op.y[k]) < 1e-3f;
    return near;
}

/* Neighbours repeat, and some nodes send nothing. The last node has the most edges. */
static SparseGraph make_sparse(Rig *rig, int nodes, int degree, int features) {
    int32_t *starts = TAKE_ZEROS(&rig->host, int32_t, nodes + 1);
    for (int i = 0; i < nodes; i++)
        starts[i + 1] = starts[i] + (i + 1 < nodes ? 1 + rng_below(&rig->rng, degree) : degree);
    int edges = starts[nodes], listed = 0;
    const int32_t *neighbours = draw_indices(rig, edges, max_int(1, nodes - 1));
    int32_t *receivers = TAKE(&rig->host, int32_t, edges),
            *leaving = TAKE(&rig->host, int32_t, edges);
    int32_t *leaving_starts = TAKE_ZEROS(&rig->host, int32_t, nodes + 1);
    for (int i = 0; i < nodes; i++) {
        for (int edge = starts[i]; edge < starts[i + 1]; edge++)
            receivers[edge] = i;
        for (int edge = 0; edge < edges; edge++)
            if (neighbours[edge] == i)
                leaving[listed++] = edge;
        leaving_starts[i + 1] = listed;
    }
    SparseGraph graph = {nodes, edges, features, .longest = degree};
    graph.starts = UPLOAD(rig, starts, nodes + 1);
    graph.neighbours = UPLOAD(rig, neighbours, edges);
    graph.receivers = UPLOAD(rig, receivers, edges);
    graph.leaving_starts = UPLOAD(rig, leaving_starts, nodes + 1);
    graph.leaving = UPLOAD(rig, leaving, edges);
    graph.edges = rig_input(rig, edges * features, ON_GRID(2, 0x1p-7f));
    return graph;
}

void exercise_attention(Rig *rig, const void *given) {
    const AttentionShape *shape = given;
    int width = shape->width ? shape->width : WIDTH,
        node_values = shape->graphs * shape->nodes * width;
    Attention op = {
        .width = width, .heads = shape->heads ? shape->heads : HEADS, .relu = shape->relu};
    if (shape->degree)
        op.sparse = make_sparse(rig, shape->graphs * shape->nodes, shape->degree, shape->features);
    else
        op.graphs =
            make_graphs(rig, shape->graphs, shape->nodes, shape->features, ON_GRID(2, 0x1p-7f));
    op.source = rig_input(rig, node_values, ON_GRID(1, 0x1p-15f));
    op.target = rig_input(rig, node_values, OFF_GRID(1, 0x1p-15f, 0x1p-16f));
    op.edge_weight = rig_input(rig, shape->features * width, ON_GRID(0.5f, 0x1p-8f));
    if (shape->messages)
        op.message_weight = rig_input(rig, shape->features * width, BETWEEN(-0.25f, 0.25f));
    op.attention = rig_input(rig, width, shape->sharp ? BETWEEN(-20, 20) : BETWEEN(-0.5f, 0.5f));
    op.bias = rig_input(rig, width, BETWEEN(-0.25f, 0.25f));
    op.y = rig_output(rig, "y", node_values);
    if (!shape->forward_only)
        op.saved = rig_scratch(rig, rig->backend->tensor.attention_saved_bytes(&op));
    RUN(rig, tensor.attention, &op);
    if (shape->forward_only)
        return;

    AttentionGrad grad = {0};
    grad.dy = rig_upstream_except(rig, op.y, op.relu ? find_near_kink(rig, op) : NULL, 0);
    grad.dsource = rig_gradient(rig, "dsource", op.source);
    grad.dtarget = rig_gradient(rig, "dtarget", op.target);
    grad.dedge_weight = rig_gradient(rig, "dedge_weight", op.edge_weight);
    if (shape->messages)
        grad.dmessage_weight = rig_gradient(rig, "dmessage_weight", op.message_weight);
    grad.dattention = rig_gradient(rig, "dattention", op.attention);
    grad.dbias = rig_gradient(rig, "dbias", op.bias);
    RUN(rig, tensor.attention_backward, &op, &grad);
}

void test_attention(void **state) {
    static const AttentionShape shapes[] = {
        {3, 2, 11, .relu = false},
        {2, 3, 1, .relu = true},
        {5, 4, 16, .relu = false},
        {2, 5, 11, .relu = true},
        {2, 5, 2, .forward_only = true},
        {2, 15, 16, .relu = true},
        {1, 16, 7, .relu = false},
        {3, 20, 11, .relu = true},
        {2, 20, 11, .relu = true, .forward_only = true},
        {1, 20, 11, .sharp = true},
        {2, 33, 1, .relu = false},
        {1, 33, 16, .forward_only = true, .sharp = true},
        {1, 127, 11, .relu = true},
        {1, LARGE, 2, .relu = false},
    };
    COMPARE_WITH_TWIN(state, exercise_attention, shapes);
}

void test_attention_of_any_shape(void **state) {
    static const AttentionShape shapes[] = {
        {2, 5, 11, .width = 16},
        {2, 21, 11, .width = 32, .relu = true},
        {1, 3, 16, .width = 32, .forward_only = true},
        {2, 7, 3, .width = 32, .heads = 8, .relu = true},
        {1, 33, 16, .width = 48, .heads = 3, .messages = true},
        {3, 4, 11, .messages = true, .relu = true},
        {1, 15, 2, .heads = 1, .forward_only = true},
        {1, 9, 11, .width = 128, .sharp = true},
        {2, 3, 1, .width = 1, .heads = 1},
        {1, 6, 5, .width = 35, .heads = 5, .messages = true},
        {1, 3, 2, .width = MAX_WIDTH, .heads = MAX_HEADS, .messages = true},
    };
    COMPARE_WITH_TWIN(state, exercise_attention, shapes);
}

void test_sparse_attention(void **state) {
    static const AttentionShape shapes[] = {
        {1, 2, 16, .degree = 2, .width = 32, .messages = true},
        {1, 25, 16, .degree = 3, .width = 32, .messages = true, .relu = true},
        {1, 127, 16, .degree = 19, .width = 32, .messages = true},
        {1, 33, 16, .degree = 19, .width = 32, .messages = true, .sharp = true},
        {1, 450, 16, .degree = 19, .width = 32, .messages = true, .forward_only = true},
        {1, 33, 11, .degree = 5, .width = 32, .messages = true},
        {1, 15, 3, .degree = 70, .width = 32, .relu = true},
        {1, 15, 16, .degree = 9, .width = 16, .messages = true},
        {1, 15, 1, .degree = 9, .width = 16, .messages = true, .sharp = true},
        {1, 15, 32, .degree = 4, .width = 16},
        {1, 33, 16, .degree = 9, .width = 48, .messages = true},
        {1, 15, 32, .degree = 9, .width = 48, .messages = true, .relu = true},
        {1, 15, 7, .degree = 9, .width = 48, .forward_only = true, .sharp = true},
        {1, 33, 16, .degree = 9, .width = 64, .messages = true},
        {1, 15, 17, .degree = 9, .width = 64, .messages = true},
        {1, 15, 11, .degree = 9, .width = 64},
        {1, 15, 16, .degree = 9, .width = 128, .messages = true, .relu = true},
        {1, 33, 20, .degree = 9, .width = 30, .heads = 3, .messages = true},
        {1, 15, 4, .degree = 9, .width = 32, .heads = 2},
    };
    COMPARE_WITH_TWIN(state, exercise_attention, shapes);
}

#define PAIR_EDGES ON_GRID(2, 0x1p-3f)

static const ListedPair *make_list(Rig *rig, const PairScorerShape *shape) {
    ListedPair *list = TAKE(&rig->host, ListedPair, shape->listed);
    const float *values = draw_floats(rig, shape->listed, PAIR_EDGES);
    for (int row = 0; row < shape->listed; row++) {
        int start = rng_below(&rig->rng, shape->graphs) * shape->nodes;
        list[row].first = start + rng_below(&rig->rng, shape->nodes);
        list[row].second = start + rng_below(&rig->rng, shape->nodes);
        list[row].value = values[row];
    }
    return UPLOAD(rig, list, shape->listed);
}

void exercise_pair_scorer(Rig *rig, const void *given) {
    const PairScorerShape *shape = given;
    PairScorer op = {.replaced_feature = shape->replaced_feature};
    op.graphs = make_graphs(rig, shape->graphs, shape->nodes, shape->features, PAIR_EDGES);
    op.rows = shape->listed ? shape->listed : shape->graphs * pair_count(shape->nodes);
    op.list = shape->listed ? make_list(rig, shape) : NULL;
    /* The first layer gives odd multiples of 2^-9, and the second of 2^-16. */
    op.nodes = rig_input(rig, shape->graphs * shape->nodes * WIDTH, OFF_GRID(1, 0x1p-8f, 0x1p-10f));
    op.edge_weight = rig_input(rig, shape->features * WIDTH, ON_GRID(0.25f, 0x1p-5f));
    op.hidden_weight = rig_input(rig, WIDTH * WIDTH, ON_GRID(0.25f, 0x1p-6f));
    op.hidden_bias = rig_input(rig, WIDTH, OFF_GRID(0.5f, 0x1p-15f, 0x1p-16f));
    op.out_weight = rig_input(rig, WIDTH, BETWEEN(-0.5f, 0.5f));
    op.out_bias = rig_input(rig, 1, BETWEEN(0.5f, 1));
    op.y = rig_output(rig, "y", op.rows);
    if (!shape->forward_only)
        op.saved = rig_scratch(rig, rig->backend->tensor.pair_saved_bytes(op.rows));
    RUN(rig, tensor.pair_scorer, &op);
    if (shape->forward_only)
        return;

    PairScorerGrad grad;
    grad.dy = rig_upstream(rig, op.y);
    grad.dnodes = rig_gradient(rig, "dnodes", op.nodes);
    grad.dedge_weight = rig_gradient(rig, "dedge_weight", op.edge_weight);
    grad.dhidden_weight = rig_gradient(rig, "dhidden_weight", op.hidden_weight);
    grad.dhidden_bias = rig_gradient(rig, "dhidden_bias", op.hidden_bias);
    grad.dout_weight = rig_gradient(rig, "dout_weight", op.out_weight);
    grad.dout_bias = rig_gradient(rig, "dout_bias", op.out_bias);
    RUN(rig, tensor.pair_scorer_backward, &op, &grad);
}

void test_pair_scorer(void **state) {
    static const PairScorerShape shapes[] = {
        {3, 2, 11, .listed = 0},
        {1, 3, 1, .listed = 0},
        {5, 4, 16, .listed = 0},
        {2, 5, 11, .forward_only = true},
        {2, 15, 16, .listed = 0},
        {3, 20, 11, .listed = 0},
        {2, 33, 1, .listed = 0},
        {1, 127, 11, .forward_only = true},
        {1, LARGE, 2, .listed = 0},
        {1, 2, 11, .listed = 1, .replaced_feature = 10},
        {2, 3, 1, .listed = 33, .replaced_feature = 0},
        {3, 20, 11, .listed = 515, .replaced_feature = 10},
        {2, 15, 16, .listed = 127, .replaced_feature = 15},
        {2, 33, 11, .listed = 65, .replaced_feature = 4, .forward_only = true},
        {1, LARGE, 3, .listed = 300, .replaced_feature = 1},
    };
    COMPARE_WITH_TWIN(state, exercise_pair_scorer, shapes);
}

static void exercise_pair_rows(Rig *rig, const void *given) {
    const PairScorerShape *shape = given;
    PairRows op = {.replaced_feature = shape->replaced_feature, .first_row = 2};
    op.graphs = make_graphs(rig, shape->graphs, shape->nodes, shape->features, PAIR_EDGES);
    op.rows =
        (shape->listed ? shape->listed : shape->graphs * pair_count(shape->nodes)) - op.first_row;
    op.list = shape->listed ? make_list(rig, shape) : NULL;
    op.firsts = rig_buffer(rig, "firsts", ROLE_EXACT, NULL, op.rows * sizeof(int32_t));
    op.seconds = rig_buffer(rig, "seconds", ROLE_EXACT, NULL, op.rows * sizeof(int32_t));
    op.features = rig_output(rig, "features", op.rows * shape->features);
    RUN(rig, tensor.pair_rows, &op);
}

void test_pair_rows(void **state) {
    static const PairScorerShape shapes[] = {
        {1, 2, 1, .listed = 0},
        {3, 33, 11, .listed = 0},
        {3, 20, 16, .listed = 127, .replaced_feature = 10},
    };
    COMPARE_WITH_TWIN(state, exercise_pair_rows, shapes);
}
