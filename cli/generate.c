#include <stdio.h>

#include "api/generate.h"
#include "cli/commands.h"
#include "cli/messages.h"
#include "cli/metrics.h"
#include "cli/problem_flags.h"

static void print_and_release(json_t *object, const GenerateOptions *options) {
    json_object_set_new(object, "seed", json_integer((json_int_t)options->seed));
    json_object_set_new(object, "out", json_string(options->out));
    print_json(object);
    json_decref(object);
}

static bool write_city(const GenerateOptions *options, bool json, Error *error) {
    GeneratedCity city;
    Notes notes = {0};
    bool ok = generate_city_folder(&city, options, &notes, error);
    print_notes(&notes);
    if (!ok)
        return false;
    const char *kind = generated_kind_name(options->kind);
    Limits limits = city.limits;
    if (json)
        print_and_release(json_pack("{ss si si si si si}", "kind", kind, "stops", city.stops,
                                    "links", city.links, "routes", limits.routes, "min_stops",
                                    limits.min_stops, "max_stops", limits.max_stops),
                          options);
    else
        printf("Wrote %s: a %s city of %d stops and %d links, for %d routes of %d to %d stops.\n",
               options->out, kind, city.stops, city.links, limits.routes, limits.min_stops,
               limits.max_stops);
    return true;
}

static bool write_dataset(const Flags *flags, const GenerateOptions *options, bool json,
                          Error *error) {
    static const char *const for_one_city[] = {"--kind", "--routes", "--min-stops", "--max-stops"};
    for (int i = 0; i < COUNT_OF(for_one_city); i++)
        if (flags_given(flags, for_one_city[i]))
            return fail_input(error, "%s is for one city; --cities mixes all kinds, without limits",
                              for_one_city[i]);
    if (!generate_dataset_file(options, error))
        return false;
    if (json)
        print_and_release(json_pack("{si si}", "cities", options->cities, "stops", options->stops),
                          options);
    else
        printf("Wrote %s: %d cities of %d stops.\n", options->out, options->cities, options->stops);
    return true;
}

Status run_generate(Flags *flags, Error *error) {
    const char *kinds[GENERATED_KINDS + 1] = {0};
    for (int kind = 0; kind < GENERATED_KINDS; kind++)
        kinds[kind] = generated_kind_name(kind);

    GenerateOptions options = generate_defaults();
    bool json = false;
    ADD_FLAGS(flags,
              {"--out", "PATH", .text = &options.out, .required = true,
               .help = "the city's folder, or with --cities a .gz file"},
              {"--kind", "K", .choice = &options.kind, .choices = kinds, .preset = true,
               .help = "the pattern of streets; a town also has people, a map and a service"},
              {"--stops", "N", .integer = &options.stops, .least = MIN_GENERATED_STOPS,
               .most = MAX_CITY_STOPS, .preset = true, .help = "stops in a city"});
    add_limit_flags(flags, &options.limits);
    ADD_FLAGS(flags,
              {"--cities", "N", .integer = &options.cities, .least = 1, .most = 1e7,
               .help = "write a training data set of this many cities, of all kinds"},
              {"--seed", "N", .seed = &options.seed, .preset = true,
               .help = "the same seed gives the same cities"},
              {"--json", .on = &json, .help = "describe the result as one JSON object"});
    bool ok =
        flags_parse(flags, error) && (options.cities ? write_dataset(flags, &options, json, error)
                                                     : write_city(&options, json, error));
    return ok ? STATUS_DONE : status_of(error);
}
