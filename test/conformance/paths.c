/* Path sums, the path scorer and start masks. */
#include <string.h>

#include "test/conformance/exercises.h"
#include "test/conformance/suite.h"

/* Every layout in turn from the last, so that no episode's number is a safe guess. */
static const int32_t *make_layout_choice(Rig *rig, int count, int layouts) {
    int32_t *layout = TAKE(&rig->host, int32_t, count);
    for (int k = 0; k < count; k++)
        layout[k] = layouts - 1 - k % layouts;
    return UPLOAD(rig, layout, count);
}

void exercise_path_sums(Rig *rig, const void *given) {
    const PathSumsShape *shape = given;
    int values = shape->count * pair_count(shape->nodes);
    PathSums op = {.count = shape->count, .with_nodes = shape->with_nodes};
    op.paths = make_paths(rig, shape->layouts, shape->nodes, shape->levels);
    op.layout = make_layout_choice(rig, shape->count, shape->layouts);
    op.x = rig_input(rig, values, BETWEEN(-0.75f, 1));
    op.y = rig_output(rig, "y", values);
    float *dy = rig_upstream(rig, op.y), *dx = rig_gradient(rig, "dx", op.x);
    RUN(rig, transit.path_sums, &op);
    RUN(rig, transit.path_sums_backward, &op, dy, dx);
}

void test_path_sums(void **state) {
    static const PathSumsShape shapes[] = {
        {1, 1, 2, .levels = 1},   {3, 2, 3, .levels = 2},    {2, 3, 4, .levels = 1},
        {4, 4, 5, .levels = 11},  {3, 2, 15, .levels = 14},  {7, 3, 20, .levels = 11},
        {2, 2, 33, .levels = 32}, {2, 2, 127, .levels = 24}, {1, 2, LARGE, .levels = 14},
        {1, 1, 2, 1, true},       {4, 4, 5, 11, true},       {2, 2, 127, 24, true},
    };
    COMPARE_WITH_TWIN(state, exercise_path_sums, shapes);
}

void exercise_path_scorer(Rig *rig, const void *given) {
    PathScorer op = {.mean = {0.75f, 20, 6}, .scale = {0.75f, 0.125f, 0.25f}};
    op.segments = make_segments(rig, given, &op.rows);
    /* The first layer gives odd multiples of 2^-11, and the second of 2^-17. */
    op.score = rig_input(rig, op.rows, ON_GRID(3, 0x1p-3f));
    op.minutes = rig_input(rig, op.rows, (Distribution){0, 40, 0.25f, 0});
    op.stops = rig_input(rig, op.rows, (Distribution){1, 12, 1, 0});
    op.first_weight = rig_input(rig, PATH_INPUTS * PATH_WIDTH, ON_GRID(0.5f, 0x1p-5f));
    op.first_bias = rig_input(rig, op.segments.count * PATH_WIDTH, OFF_GRID(1, 0x1p-10f, 0x1p-11f));
    op.hidden_weight = rig_input(rig, PATH_WIDTH * PATH_WIDTH, ON_GRID(0.5f, 0x1p-5f));
    op.hidden_bias = rig_input(rig, PATH_WIDTH, OFF_GRID(0.5f, 0x1p-16f, 0x1p-17f));
    op.out_weight = rig_input(rig, PATH_WIDTH, BETWEEN(-0.5f, 0.5f));
    op.out_bias = rig_input(rig, 1, BETWEEN(0.5f, 1));
    op.y = rig_output(rig, "y", op.rows);
    RUN(rig, transit.path_scorer, &op);

    PathScorerGrad grad;
    grad.dy = rig_upstream(rig, op.y);
    grad.dscore = rig_gradient(rig, "dscore", op.score);
    grad.dfirst_weight = rig_gradient(rig, "dfirst_weight", op.first_weight);
    grad.dfirst_bias = rig_gradient(rig, "dfirst_bias", op.first_bias);
    grad.dhidden_weight = rig_gradient(rig, "dhidden_weight", op.hidden_weight);
    grad.dhidden_bias = rig_gradient(rig, "dhidden_bias", op.hidden_bias);
    grad.dout_weight = rig_gradient(rig, "dout_weight", op.out_weight);
    grad.dout_bias = rig_gradient(rig, "dout_bias", op.out_bias);
    RUN(rig, transit.path_scorer_backward, &op, &grad);
}

void test_path_scorer(void **state) {
    static const Ragged shapes[] = {
        {{1}, 0},   {{1}, 20},          {{1, 2, 3, 4, 5, 15, 16, 17, 33, 127, LARGE}, 0},
        {{210}, 2}, {{2, 20011, 1}, 0},
    };
    COMPARE_WITH_TWIN(state, exercise_path_scorer, shapes);
}

typedef struct {
    int count, cities, stops, levels;
    int groups;   /* 0 for none */
    float demand; /* the share of pairs that have some */
} StartMaskShape;

/* About three in four of the pairs that have a path. */
static const uint8_t *make_can_start(Rig *rig, int cities, const PathTable *paths) {
    int pairs = pair_count(paths->nodes);
    const PathStep *steps = rig_before(rig, paths->steps);
    const int32_t *level_starts = rig_before(rig, paths->level_starts);
    uint8_t *can_start = TAKE(&rig->host, uint8_t, cities * pairs);
    memset(can_start, 0, cities * pairs);
    for (int city = 0; city < cities; city++)
        for (int k = 0; k < level_starts[city * (paths->levels + 1) + paths->levels]; k++)
            can_start[city * pairs + steps[city * pairs + k].pair] = rng_below(&rig->rng, 4) > 0;
    return UPLOAD(rig, can_start, cities * pairs);
}

static void exercise_start_mask(Rig *rig, const void *given) {
    const StartMaskShape *shape = given;
    int stops = shape->stops;
    StartMask op = {.count = shape->count, .cities.stops = stops};
    op.paths = make_paths(rig, shape->cities, stops, shape->levels);
    op.cities.demand = make_demand(rig, shape->cities, stops, shape->demand);
    op.cities.can_start = make_can_start(rig, shape->cities, &op.paths);
    op.city = make_layout_choice(rig, op.count, shape->cities);
    if (shape->groups) {
        int32_t *group = draw_indices(rig, op.count * stops, shape->groups);
        const int32_t *label = draw_permutation(rig, stops);
        for (int k = 0; k < op.count * stops; k++)
            group[k] = label[group[k]];
        op.group = UPLOAD(rig, group, op.count * stops);
    }
    op.mask = rig_buffer(rig, "mask", ROLE_EXACT, NULL, op.count * pair_count(stops));
    RUN(rig, transit.start_mask, &op);
}

void test_start_mask(void **state) {
    static const StartMaskShape shapes[] = {
        {4, 2, 2, .levels = 1, .groups = 2, .demand = 1},
        {5, 3, 20, .levels = 11, .groups = 0, .demand = 1},
        {3, 2, 20, .levels = 11, .groups = 1, .demand = 1},
        {3, 2, 15, .levels = 8, .groups = 15, .demand = 0},
        {24, 6, 5, .levels = 2, .groups = 5, .demand = 0.08f}, /* some fall back, some do not */
        {6, 3, 20, .levels = 11, .groups = 3, .demand = 1},
        {6, 3, 33, .levels = 6, .groups = 20, .demand = 0.01f},
        {2, 2, 127, .levels = 24, .groups = 127, .demand = 0.005f},
        {1, 2, LARGE, .levels = 9, .groups = LARGE, .demand = 0.005f},
    };
    COMPARE_WITH_TWIN(state, exercise_start_mask, shapes);
}
