#include "train/description.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

json_t *describe_run(const Trainer *trainer) {
    const Dataset *cities = trainer->learner.cities;
    const Recipe *recipe = &trainer->learner.recipe;
    json_t *run = recipe_to_json(recipe);
    if (cities) {
        json_object_update_new(run, json_pack("{s:i, s:i, s:o}", "cities", dataset_count(cities),
                                              "stops", dataset_stops(cities), "cities_crc32",
                                              json_sprintf("%08x", dataset_checksum(cities))));
        return run;
    }
    json_object_set_new(run, "varied_cities", json_integer(recipe->cities));
    if (recipe->stops)
        json_object_set_new(run, "stops", json_integer(recipe->stops));
    return run;
}

/* Release 0.1.0 stated no optimiser, nor the paper's policy, nor any policy's shape, which the
 * architecture beside the recipe still guards. It stated limits for varied cities, but drew them.
 * Its best recipe is now the savings one. */
static void bring_up_to_date(json_t *stored, json_t *shape) {
    if (json_object_get(stored, "optimiser"))
        return;
    json_object_update_missing_new(stored,
                                   json_pack("{s:s, s:s}", "optimiser", "adam", "policy", "gatv2"));
    json_object_update_missing(stored, shape);
    if (json_object_get(stored, "builds"))
        json_object_set_new(stored, "name", json_string(RECIPE_NAMES[RECIPE_SAVINGS]));
    if (json_object_get(stored, "varied_cities"))
        json_object_update_new(
            stored, json_pack("{s:i, s:i, s:i}", "routes", 0, "min_stops", 0, "max_stops", 0));
}

/* As the user knows it. */
static void write_key(FILE *out, const char *key) {
    static const char *const names[][2] = {
        {"name", "`recipe`"},
        {"policy_rate", "`lr`"},
        {"policy_decay", "`weight_decay`"},
        {"varied_cities", "varied `cities`"},
        {"cities_crc32", "cities with the checksum"},
        {"init_crc32", "an `init` with the checksum"},
    };
    for (int i = 0; i < COUNT_OF(names); i++)
        if (strcmp(key, names[i][0]) == 0) {
            fputs(names[i][1], out);
            return;
        }
    fprintf(out, "`%s`", key);
}

static void write_value(FILE *out, const json_t *value) {
    if (value)
        json_dumpf(value, out, JSON_ENCODE_ANY | JSON_REAL_PRECISION(15));
    else
        fputs("unset", out);
}

bool check_same_run(const Trainer *trainer, const Checkpoint *state, Error *error) {
    json_t *theirs = checkpoint_note(state, "recipe");
    if (!json_is_object(theirs)) {
        json_decref(theirs);
        return fail_at(error, state->path, 0, "the state does not say what its recipe was");
    }
    json_t *ours = describe_run(trainer), *shape = recipe_shape_to_json(&trainer->learner.recipe);
    bring_up_to_date(theirs, shape);
    json_t *keys = json_copy(ours), *unused;
    json_object_update_missing(keys, theirs);
    json_object_del(keys, "epochs");

    char *text;
    size_t size;
    FILE *out = memory_stream(&text, &size);
    const char *key, *separator = "";
    json_object_foreach(keys, key, unused) {
        const json_t *was = json_object_get(theirs, key), *is = json_object_get(ours, key);
        if (json_equal(was, is))
            continue;
        fprintf(out, "%sthat run had ", separator);
        write_key(out, key);
        fputc(' ', out);
        write_value(out, was);
        fputs(", and this one has ", out);
        write_value(out, is);
        separator = "; ";
    }
    memory_stream_close(out);
    bool same = !size || fail_at(error, state->path, 0, "cannot resume: %s", text);
    free(text);
    json_decref(keys);
    json_decref(shape);
    json_decref(ours);
    json_decref(theirs);
    return same;
}
