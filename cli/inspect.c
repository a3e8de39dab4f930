#include "api/inspect.h"

#include <stdlib.h>
#include <string.h>

#include "cli/commands.h"
#include "cli/device_flags.h"
#include "cli/messages.h"
#include "cli/metrics.h"
#include "cli/problem_flags.h"
#include "cli/progress.h"
#include "engine/model_config.h"
#include "kernels/neural.h"

enum { LABEL_WIDTH = 11, PAGE_WIDTH = 100 };

static void add_inspect_flags(Flags *flags, InspectOptions *options, bool *json) {
    ProblemOptions *problem = &options->problem;
    ADD_FLAGS(
        flags,
        {"CHECKPOINT", .text = &options->checkpoint,
         .help = "a policy's file, or builtin for the one in this program"},
        {"[CITY]", .text = &problem->city,
         .help = "a city's folder; without one, five generated cities of 20 stops"},
        {"--json", .on = json, .help = "print the figures as one JSON object"},
        {"--samples", "N", .integer = &options->samples, .least = 2, .most = MAX_INSPECTED_SAMPLES,
         .preset = true, .help = "networks to sample on each city"},
        {"--out", "FILE", .text = &options->out, .help = "draw maps of the city, as SVG"},
        {"--draw", "D", .choice = &options->draw, .choices = DRAWING_NAMES, .preset = true,
         .help = "the heat map shows how likely the policy is to use each link"},
        {"--layer", "N", .integer = &options->layer, .most = MAX_LAYERS - 1,
         .help = "draw only this layer's attention, from 0"},
        {"--head", "N", .integer = &options->head, .most = MAX_HEADS - 1,
         .help = "draw this head's attention, from 0, and not the mean of all"},
        {"--stop", "ID", .text = &options->stop, .help = "draw all that this stop attends to"},
        {"--alpha", "X", .real = &problem->alpha, .most = 1, .preset = true,
         .help = "1 is the passenger's view, 0 the operator's"});
    add_limit_flags(flags, &problem->limits);
    ADD_FLAGS(
        flags,
        {"--transfer-penalty", "MINUTES", .real = &problem->transfer_minutes,
         .most = MAX_TRANSFER_MINUTES, .preset = true, .help = "what a transfer costs"},
        {"--fixed", "ROUTES", .text = &problem->fixed,
         .help = "lines that stay as they are, or none (default: those that city.json names)"});
    add_device_flags(flags, &options->device);
}

static const char *text_of(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "?";
}

/* To be freed. A checkpoint's notes may hold anything, so control characters stay escaped. */
static char *as_json(const json_t *value) {
    char *text = json_dumps(value, JSON_ENCODE_ANY | JSON_ENSURE_ASCII | JSON_REAL_PRECISION(6));
    char *bare = json_is_string(value) ? format_text("%.*s", (int)strlen(text) - 2, text + 1)
                                       : format_text("%s", text);
    free(text);
    return bare;
}

static void print_fields(const char *label, json_t *object, const char *otherwise) {
    int column = printf("%-*s", LABEL_WIDTH, label);
    size_t left = json_object_size(object);
    if (!left)
        printf(" %s", otherwise);
    const char *key;
    json_t *value;
    json_object_foreach(object, key, value) {
        json_t *key_text = json_string(key);
        char *name = as_json(key_text), *text = as_json(value);
        if (column + (int)(strlen(name) + strlen(text)) + 3 > PAGE_WIDTH)
            column = printf("\n%*s", LABEL_WIDTH, "") - 1;
        column += printf(" %s %s%s", name, text, --left ? "," : "");
        free(name);
        free(text);
        json_decref(key_text);
    }
    putchar('\n');
}

static void print_costs(const char *label, const json_t *costs) {
    if (json_is_object(costs))
        printf("%-*s %9.4f %9.4f %8.0f%%\n", LABEL_WIDTH, label, figure(costs, "mean"),
               figure(costs, "best"), 100 * figure(costs, "feasible_share"));
}

static void print_layers(const json_t *layers) {
    if (!json_array_size(layers)) {
        puts("\nThe policy has no attention layers, so it has no entropy or spread to show.");
        return;
    }
    printf("\n%-*s %17s %9s %15s\n", LABEL_WIDTH, "Layer", "Attention entropy", "Spread",
           "Relative spread");
    for (size_t i = 0; i < json_array_size(layers); i++) {
        const json_t *layer = json_array_get(layers, i);
        printf("%-*zu %17.4f %9.2e %15.2e\n", LABEL_WIDTH, i, figure(layer, "attention_entropy"),
               figure(layer, "spread"), figure(layer, "relative_spread"));
    }
}

static void print_groups(const json_t *groups) {
    printf("\n%-20s %8s %11s %13s\n", "Group", "Weights", "Weight norm", "Gradient norm");
    for (size_t i = 0; i < json_array_size(groups); i++) {
        const json_t *group = json_array_get(groups, i);
        printf("%-20s %8.0f %11.2e %13.2e\n", text_of(group, "name"), figure(group, "weights"),
               figure(group, "weight_norm"), figure(group, "gradient_norm"));
    }
}

static void print_figures(const json_t *all, const InspectOptions *options) {
    printf("%-*s %s, with %.0f weights\n", LABEL_WIDTH, "Policy", text_of(all, "policy"),
           figure(all, "weights"));
    print_fields("Backbone", json_object_get(all, "config"), "none");
    print_fields("Recipe", json_object_get(all, "recipe"), "not stored");
    print_fields("Result", json_object_get(all, "result"), "not stored");
    if (options->problem.city)
        printf("\nOn %s", options->problem.city);
    else
        printf("\nOn each of %.0f generated cities", figure(all, "cities"));
    printf(" (%.0f stops), %d networks of %.0f routes of %.0f to %.0f stops, at alpha %g:\n\n",
           figure(all, "stops"), options->samples, figure(all, "routes"), figure(all, "min_stops"),
           figure(all, "max_stops"), figure(all, "alpha"));
    printf("%*s %9s %9s %9s\n", LABEL_WIDTH, "", "Mean cost", "Best cost", "Feasible");
    print_costs("As it is", json_object_get(all, "cost"));
    print_costs("Flattened", json_object_get(all, "flattened_cost"));
    print_layers(json_object_get(all, "layers"));
    print_groups(json_object_get(all, "groups"));
    const json_t *warnings = json_object_get(all, "warnings");
    for (size_t i = 0; i < json_array_size(warnings); i++)
        printf("%sWarning: %s.\n", i ? "" : "\n", json_string_value(json_array_get(warnings, i)));
    if (options->out)
        printf("\nWrote %s.\n", options->out);
}

Status run_inspect(Flags *flags, Error *error) {
    InspectOptions options = inspect_defaults();
    bool json = false;
    add_inspect_flags(flags, &options, &json);
    if (!flags_parse(flags, error))
        return status_of(error);

    ProgressBar bar;
    progress_start(&bar, 0);
    Notes notes = {0};
    json_t *figures = inspect_policy(&options, &bar.watch, &notes, error);
    progress_clear(&bar);
    print_notes(&notes);
    if (!figures)
        return status_of(error);
    if (json)
        print_json(figures);
    else
        print_figures(figures, &options);
    json_decref(figures);
    return STATUS_DONE;
}
