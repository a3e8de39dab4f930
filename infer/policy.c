#include "infer/policy.h"

#include <math.h>

#include "infer/features.h"
#include "infer/savings.h"

enum { SAVINGS_WIDTH = 16 };

const char *const POLICY_NAMES[] = {[POLICY_GATV2] = "gatv2", [POLICY_SAVINGS] = "savings", NULL};

const CheckpointKind POLICY_FILE = {"routeloom-policy", 1};

/* Sums of pair scores are normalised by their spread at the start. A small one makes that a large
 * gain, so the pair scorer can be decisive with small weights, and weight decay holds it back less.
 */
static const float QUIET_PAIR_SCORES = 0.06f;

/* From infer/builtin.S. */
extern const char builtin_policy[], builtin_policy_end[];

static void declare_path_scorer(Policy *policy, int context) {
    Parameters *all = &policy->parameters;
    policy->path = perceptron_declare(all, "path", context, PATH_WIDTH, PATH_INPUTS + context);
    policy->path_weight = parameter_add(all, "path", "path_weight", PATH_INPUTS, PATH_WIDTH,
                                        1 / sqrtf((float)(PATH_INPUTS + context)));
}

static void declare_savings(Policy *policy) {
    Parameters *all = &policy->parameters;
    policy->savings_weight =
        parameter_add(all, "savings", "weight", SAVING_FEATURES, SAVINGS_WIDTH, 0.5f);
    policy->savings_out = parameter_add(all, "savings", "out", SAVINGS_WIDTH, 1, 0.005f);
    declare_path_scorer(policy, SAVINGS_CONTEXT);
    perceptron_quieten(all, policy->path, 0.2f);
}

static void declare_gatv2(Policy *policy) {
    Parameters *all = &policy->parameters;
    for (int layer = 0; layer < BACKBONE_LAYERS; layer++) {
        char name[16];
        snprintf(name, sizeof name, "backbone.%d", layer);
        policy->backbone[layer] =
            gatv2_declare(all, name, layer ? WIDTH : NODE_FEATURES, EDGE_FEATURES, ALPHA_FEATURES);
    }

    int fan_in = WIDTH + EDGE_FEATURES + ALPHA_FEATURES;
    float spread = 1 / sqrtf((float)fan_in);
    policy->pair = perceptron_declare(all, "pair", ALPHA_FEATURES, WIDTH, fan_in);
    policy->pair_node_weight = parameter_add(all, "pair", "node_weight", WIDTH, WIDTH, spread);
    policy->pair_edge_weight =
        parameter_add(all, "pair", "edge_weight", EDGE_FEATURES, WIDTH, spread);
    perceptron_quieten(all, policy->pair, QUIET_PAIR_SCORES);

    int context = ROUTE_FEATURES + STATE_FEATURES;
    declare_path_scorer(policy, context);
    policy->halt = perceptron_declare(all, "halt", 3 * WIDTH + context, WIDTH, 3 * WIDTH + context);
}

void policy_open(Policy *policy, PolicyKind kind, Worker *worker) {
    *policy = (Policy){.kind = kind, .normaliser = normaliser_new(POLICY_INPUTS)};
    (kind == POLICY_SAVINGS ? declare_savings : declare_gatv2)(policy);
    policy->parameters.values = parameters_array(&policy->parameters, worker);
}

static json_t *architecture(PolicyKind kind) {
    if (kind == POLICY_SAVINGS)
        return json_pack("{s:s, s:i, s:i, s:i, s:i}", "backbone", "none", "savings_features",
                         SAVING_FEATURES, "width", SAVINGS_WIDTH, "path_width", PATH_WIDTH,
                         "context_features", SAVINGS_CONTEXT);
    return json_pack("{s:s, s:i, s:i, s:i, s:i, s:i, s:i, s:i, s:i}", "backbone", "gatv2", "layers",
                     BACKBONE_LAYERS, "width", WIDTH, "heads", HEADS, "path_width", PATH_WIDTH,
                     "halt_width", WIDTH, "node_features", NODE_FEATURES, "edge_features",
                     EDGE_FEATURES + ALPHA_FEATURES, "state_features", STATE_FEATURES);
}

static bool holds(const Checkpoint *checkpoint, PolicyKind kind) {
    json_t *ours = architecture(kind), *theirs = checkpoint_note(checkpoint, "architecture");
    bool same = json_equal(ours, theirs);
    json_decref(ours);
    json_decref(theirs);
    return same;
}

void policy_store(const Policy *policy, Worker *worker, Checkpoint *checkpoint) {
    checkpoint_put_note(checkpoint, "architecture", architecture(policy->kind));
    if (policy->kind == POLICY_GATV2)
        normaliser_store(&policy->normaliser, "", checkpoint);
    parameters_store(&policy->parameters, worker, policy->parameters.values, "", checkpoint);
}

bool policy_fetch(Policy *policy, Worker *worker, const Checkpoint *checkpoint, Error *error) {
    if (!holds(checkpoint, policy->kind))
        return fail_at(error, checkpoint->path, 0, "the checkpoint is of an unknown architecture");
    const Parameters *all = &policy->parameters;
    return (policy->kind != POLICY_GATV2 ||
            normaliser_fetch(&policy->normaliser, "", checkpoint, error)) &&
           parameters_fetch(all, worker, all->values, "", checkpoint, error);
}

bool policy_load(Policy *policy, Worker *worker, const char *path, Error *error) {
    Checkpoint file;
    bool ok =
        path ? checkpoint_read(&file, POLICY_FILE, path, error)
             : checkpoint_parse(&file, POLICY_FILE, "the built-in policy", builtin_policy,
                                (uintptr_t)builtin_policy_end - (uintptr_t)builtin_policy, error);
    policy_open(policy, ok && holds(&file, POLICY_SAVINGS) ? POLICY_SAVINGS : POLICY_GATV2, worker);
    ok = ok && policy_fetch(policy, worker, &file, error) && worker_check(worker, error);
    checkpoint_free(&file);
    return ok;
}
