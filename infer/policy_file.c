#include "infer/policy.h"

#include <string.h>

#include "base/file.h"
#include "infer/models/model.h"

const CheckpointKind POLICY_FILE = {"routeloom-policy", 1};

/* From infer/builtin.S. */
extern const char builtin_policy[], builtin_policy_end[];

void policy_open_as(Policy *policy, const Model *model, ModelConfig config, Worker *worker) {
    *policy = (Policy){.model = model, .config = config};
    model->declare(policy, &worker->host);
    policy->parameters.values = parameters_array(&policy->parameters, worker);
}

void policy_open(Policy *policy, const Model *model, Worker *worker) {
    policy_open_as(policy, model, model->config, worker);
}

/* Release 0.1.0 knows two of these notes, and refuses any other as an unknown architecture. */
static json_t *architecture_of(const Model *model, ModelConfig config) {
    json_t *note = model->architecture(&(Policy){.model = model, .config = config});
    if (model->anonymous && model_config_equal(config, model->config))
        return note;
    json_object_set_new(note, "policy", json_string(model->name));
    if (model->config.width)
        json_object_set_new(note, "config", model_config_to_json(config));
    return note;
}

/* The first key of `a` that `b` lacks or has another value for, or NULL. */
static const char *key_that_differs(json_t *a, const json_t *b) {
    const char *key;
    json_t *value;
    json_object_foreach(a, key, value) {
        if (!json_equal(value, json_object_get(b, key)))
            return key;
    }
    return NULL;
}

static bool same_notes(json_t *theirs, json_t *ours, const char *path, Error *error) {
    const char *key = key_that_differs(ours, theirs);
    key = key ? key : key_that_differs(theirs, ours);
    if (!key)
        return true;
    const json_t *found = json_object_get(theirs, key), *wanted = json_object_get(ours, key);
    if (json_is_integer(found) && json_is_integer(wanted))
        return fail_at(error, path, 0,
                       "the checkpoint is of an unknown architecture: %.40s is %lld, not %lld", key,
                       (long long)json_integer_value(found), (long long)json_integer_value(wanted));
    return fail_at(error, path, 0, "the checkpoint is of an unknown architecture: %.40s differs",
                   key);
}

/* A note without a name is known by its "backbone". */
static const Model *model_of(const json_t *note) {
    const char *name = json_string_value(json_object_get(note, "policy"));
    if (name)
        return model_named(name);
    for (const Model *const *model = MODELS; *model; model++) {
        if (!(*model)->anonymous)
            continue;
        json_t *ours = architecture_of(*model, (*model)->config);
        bool same =
            json_equal(json_object_get(ours, "backbone"), json_object_get(note, "backbone"));
        json_decref(ours);
        if (same)
            return *model;
    }
    return NULL;
}

static bool read_shape(json_t *note, const Model *model, ModelConfig *config, const char *path,
                       Error *error) {
    json_t *stored = json_object_get(note, "config");
    *config = model->config;
    if (stored && model->config.width && !model_config_from_json(config, stored, path, error))
        return false;
    json_t *ours = architecture_of(model, *config);
    if (stored && model->config.width)
        json_object_set(ours, "config", stored); /* it may be from before some flag */
    bool same = same_notes(note, ours, path, error);
    json_decref(ours);
    return same;
}

/* The checkpoint's model, or NULL. */
static const Model *identify(const Checkpoint *file, ModelConfig *config, Error *error) {
    json_t *note = checkpoint_note(file, "architecture");
    const Model *model = model_of(note);
    if (!model)
        fail_at(error, file->path, 0, "the checkpoint is of an unknown architecture");
    else if (!read_shape(note, model, config, file->path, error))
        model = NULL;
    json_decref(note);
    return model;
}

void policy_store(const Policy *policy, Worker *worker, Checkpoint *checkpoint) {
    checkpoint_put_note(checkpoint, "architecture", architecture_of(policy->model, policy->config));
    if (policy->normaliser.count)
        normaliser_store(&policy->normaliser, "", checkpoint);
    parameters_store(&policy->parameters, worker, policy->parameters.values, "", checkpoint);
}

static bool fetch_arrays(Policy *policy, Worker *worker, const Checkpoint *file, Error *error) {
    const Parameters *all = &policy->parameters;
    return (!policy->normaliser.count || normaliser_fetch(&policy->normaliser, "", file, error)) &&
           parameters_fetch(all, worker, all->values, "", file, error);
}

bool policy_fetch(Policy *policy, Worker *worker, const Checkpoint *checkpoint, Error *error) {
    ModelConfig config;
    const Model *model = identify(checkpoint, &config, error);
    if (!model)
        return false;
    if (model != policy->model)
        return fail_at(error, checkpoint->path, 0, "the checkpoint is of the %s policy, not of %s",
                       model->name, policy->model->name);
    ConfigDifference difference = model_config_difference(config, policy->config);
    if (difference.text[0])
        return fail_at(error, checkpoint->path, 0, "the checkpoint is of another shape: %s",
                       difference.text);
    return fetch_arrays(policy, worker, checkpoint, error);
}

bool policy_open_stored(Policy *policy, Worker *worker, const Checkpoint *file, Error *error) {
    ModelConfig config;
    const Model *model = identify(file, &config, error);
    if (!model)
        return false;
    policy_open_as(policy, model, config, worker);
    return fetch_arrays(policy, worker, file, error) && worker_check(worker, error);
}

bool policy_read(Checkpoint *file, const char *path, Error *error) {
    if (path && (strcmp(path, "builtin") != 0 || file_exists(path)))
        return checkpoint_read(file, POLICY_FILE, path, error);
    return checkpoint_parse(file, POLICY_FILE, "the built-in policy", builtin_policy,
                            (uintptr_t)builtin_policy_end - (uintptr_t)builtin_policy, error);
}

bool policy_load(Policy *policy, Worker *worker, const char *path, Error *error) {
    Checkpoint file;
    bool ok = policy_read(&file, path, error) && policy_open_stored(policy, worker, &file, error);
    checkpoint_free(&file);
    return ok;
}
