#include "engine/model_config.h"

#include <stddef.h>
#include <stdio.h>
#include <string.h>

#include "kernels/neural.h"

typedef struct {
    const char *name;
    size_t offset;
    bool flag;
    int least, most;
} Field;

#define NUMBER(name, least, most)                                                                  \
    { #name, offsetof(ModelConfig, name), false, least, most }
#define FLAG(name)                                                                                 \
    { #name, offsetof(ModelConfig, name), true, 0, 1 }

static const Field FIELDS[] = {
    NUMBER(layers, 0, MAX_LAYERS),
    NUMBER(width, 1, MAX_WIDTH),
    NUMBER(heads, 1, MAX_HEADS),
    NUMBER(feed_forward, 0, MAX_FEED_FORWARD),
    FLAG(residual),
    FLAG(norm),
    FLAG(sparse),
    FLAG(edge_messages),
};
enum { FIELD_COUNT = sizeof FIELDS / sizeof *FIELDS };

static int value_of(const ModelConfig *config, const Field *field) {
    const void *at = (const char *)config + field->offset;
    return field->flag ? *(const bool *)at : *(const int *)at;
}

bool model_config_check(ModelConfig config, Error *error) {
    for (const Field *field = FIELDS; field < FIELDS + FIELD_COUNT; field++) {
        int value = value_of(&config, field);
        if (value < field->least || value > field->most)
            return fail_input(error, "`%s` is %d, but must be from %d to %d", field->name, value,
                              field->least, field->most);
    }
    return config.width % config.heads == 0 ||
           fail_input(error, "`width` is %d, but must be a multiple of `heads`, which is %d",
                      config.width, config.heads);
}

ConfigDifference model_config_difference(ModelConfig found, ModelConfig wanted) {
    ConfigDifference difference = {""};
    for (const Field *field = FIELDS; field < FIELDS + FIELD_COUNT; field++) {
        int is = value_of(&found, field), should = value_of(&wanted, field);
        if (is == should)
            continue;
        size_t used = strlen(difference.text), left = sizeof difference.text - used;
        const char *gap = used ? "; " : "";
        if (field->flag)
            snprintf(difference.text + used, left, "%s%s is %s", gap, field->name,
                     is ? "true, not false" : "false, not true");
        else
            snprintf(difference.text + used, left, "%s%s is %d, not %d", gap, field->name, is,
                     should);
    }
    return difference;
}

bool model_config_equal(ModelConfig a, ModelConfig b) {
    return !model_config_difference(a, b).text[0];
}

json_t *model_config_to_json(ModelConfig config) {
    json_t *json = json_object();
    for (const Field *field = FIELDS; field < FIELDS + FIELD_COUNT; field++) {
        int value = value_of(&config, field);
        json_object_set_new(json, field->name,
                            field->flag ? json_boolean(value) : json_integer(value));
    }
    return json;
}

static bool read_field(ModelConfig *config, const Field *field, const json_t *value,
                       const char *path, Error *error) {
    void *at = (char *)config + field->offset;
    if (field->flag) {
        *(bool *)at = json_is_true(value);
        return !value || json_is_boolean(value) ||
               fail_at(error, path, 0, "the network's '%s' must be true or false", field->name);
    }
    json_int_t number = json_integer_value(value);
    if (!json_is_integer(value) || number < field->least || number > field->most)
        return fail_at(error, path, 0, "the network's '%s' must be a whole number from %d to %d",
                       field->name, field->least, field->most);
    *(int *)at = (int)number;
    return true;
}

static bool is_field(const char *name) {
    for (const Field *field = FIELDS; field < FIELDS + FIELD_COUNT; field++)
        if (strcmp(field->name, name) == 0)
            return true;
    return false;
}

bool model_config_from_json(ModelConfig *config, const json_t *json, const char *path,
                            Error *error) {
    *config = (ModelConfig){0};
    for (const Field *field = FIELDS; field < FIELDS + FIELD_COUNT; field++)
        if (!read_field(config, field, json_object_get(json, field->name), path, error))
            return false;
    const char *name;
    json_t *value;
    json_object_foreach((json_t *)json, name, value) {
        if (!is_field(name))
            return fail_at(error, path, 0, "the network's '%.40s' needs a newer Routeloom", name);
    }
    return config->width % config->heads == 0 ||
           fail_at(error, path, 0, "the network's width of %d is not a multiple of its %d heads",
                   config->width, config->heads);
}
