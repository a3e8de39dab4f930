#include "infer/policy.h"

#include "infer/models/model.h"

const CheckpointKind POLICY_FILE = {"routeloom-policy", 1};

/* From infer/builtin.S. */
extern const char builtin_policy[], builtin_policy_end[];

void policy_open(Policy *policy, const Model *model, Worker *worker) {
    *policy = (Policy){.model = model};
    model->declare(policy, &worker->host);
    policy->parameters.values = parameters_array(&policy->parameters, worker);
}

static bool holds(const Checkpoint *checkpoint, const Policy *policy) {
    json_t *ours = policy->model->architecture(policy);
    json_t *theirs = checkpoint_note(checkpoint, "architecture");
    bool same = json_equal(ours, theirs);
    json_decref(ours);
    json_decref(theirs);
    return same;
}

static bool unknown_architecture(const Checkpoint *checkpoint, Error *error) {
    return fail_at(error, checkpoint->path, 0, "the checkpoint is of an unknown architecture");
}

void policy_store(const Policy *policy, Worker *worker, Checkpoint *checkpoint) {
    checkpoint_put_note(checkpoint, "architecture", policy->model->architecture(policy));
    if (policy->normaliser.count)
        normaliser_store(&policy->normaliser, "", checkpoint);
    parameters_store(&policy->parameters, worker, policy->parameters.values, "", checkpoint);
}

bool policy_fetch(Policy *policy, Worker *worker, const Checkpoint *checkpoint, Error *error) {
    if (!holds(checkpoint, policy))
        return unknown_architecture(checkpoint, error);
    const Parameters *all = &policy->parameters;
    return (!policy->normaliser.count ||
            normaliser_fetch(&policy->normaliser, "", checkpoint, error)) &&
           parameters_fetch(all, worker, all->values, "", checkpoint, error);
}

static bool open_as_stored(Policy *policy, Worker *worker, const Checkpoint *file, Error *error) {
    for (const Model *const *model = MODELS; *model; model++)
        if (holds(file, &(Policy){.model = *model})) {
            policy_open(policy, *model, worker);
            return policy_fetch(policy, worker, file, error);
        }
    return unknown_architecture(file, error);
}

bool policy_load(Policy *policy, Worker *worker, const char *path, Error *error) {
    Checkpoint file;
    bool ok =
        path ? checkpoint_read(&file, POLICY_FILE, path, error)
             : checkpoint_parse(&file, POLICY_FILE, "the built-in policy", builtin_policy,
                                (uintptr_t)builtin_policy_end - (uintptr_t)builtin_policy, error);
    ok = ok && open_as_stored(policy, worker, &file, error) && worker_check(worker, error);
    checkpoint_free(&file);
    return ok;
}
