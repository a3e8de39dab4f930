#include "infer/policy.h"

#include <math.h>

#include "infer/features.h"

const CheckpointKind POLICY_FILE = {"routeloom-policy", 1};

/* Sums of pair scores are normalised by their spread at the start. A small one makes that a large
 * gain, so the pair scorer can be decisive with small weights, and weight decay holds it back less.
 */
static const float QUIET_PAIR_SCORES = 0.06f;

/* From infer/builtin.S. */
extern const char builtin_policy[], builtin_policy_end[];

void policy_open(Policy *policy, Worker *worker) {
    *policy = (Policy){.normaliser = normaliser_new(POLICY_INPUTS)};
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
    spread = 1 / sqrtf((float)(PATH_INPUTS + context));
    policy->path = perceptron_declare(all, "path", context, PATH_WIDTH, PATH_INPUTS + context);
    policy->path_weight =
        parameter_add(all, "path", "path_weight", PATH_INPUTS, PATH_WIDTH, spread);

    policy->halt = perceptron_declare(all, "halt", 3 * WIDTH + context, WIDTH, 3 * WIDTH + context);
    all->values = parameters_array(all, worker);
}

static json_t *architecture(void) {
    return json_pack("{s:s, s:i, s:i, s:i, s:i, s:i, s:i, s:i, s:i}", "backbone", "gatv2", "layers",
                     BACKBONE_LAYERS, "width", WIDTH, "heads", HEADS, "path_width", PATH_WIDTH,
                     "halt_width", WIDTH, "node_features", NODE_FEATURES, "edge_features",
                     EDGE_FEATURES + ALPHA_FEATURES, "state_features", STATE_FEATURES);
}

void policy_store(const Policy *policy, Worker *worker, Checkpoint *checkpoint) {
    checkpoint_put_note(checkpoint, "architecture", architecture());
    normaliser_store(&policy->normaliser, "", checkpoint);
    parameters_store(&policy->parameters, worker, policy->parameters.values, "", checkpoint);
}

bool policy_fetch(Policy *policy, Worker *worker, const Checkpoint *checkpoint, Error *error) {
    json_t *ours = architecture(), *theirs = checkpoint_note(checkpoint, "architecture");
    bool known = json_equal(ours, theirs);
    json_decref(ours);
    json_decref(theirs);
    if (!known)
        return fail_at(error, checkpoint->path, 0, "the checkpoint is of an unknown architecture");
    const Parameters *all = &policy->parameters;
    return normaliser_fetch(&policy->normaliser, "", checkpoint, error) &&
           parameters_fetch(all, worker, all->values, "", checkpoint, error);
}

bool policy_load(Policy *policy, Worker *worker, const char *path, Error *error) {
    policy_open(policy, worker);
    Checkpoint file;
    bool ok =
        path ? checkpoint_read(&file, POLICY_FILE, path, error)
             : checkpoint_parse(&file, POLICY_FILE, "the built-in policy", builtin_policy,
                                (uintptr_t)builtin_policy_end - (uintptr_t)builtin_policy, error);
    ok = ok && policy_fetch(policy, worker, &file, error) && worker_check(worker, error);
    checkpoint_free(&file);
    return ok;
}
