#include <stdio.h>

#include "base/file.h"
#include "cli/commands.h"
#include "cli/metrics.h"
#include "cli/problem_flags.h"
#include "datasets/formats/city_files.h"
#include "datasets/formats/limits.h"
#include "datasets/synthetic/dataset.h"
#include "datasets/synthetic/generate.h"

typedef struct {
    int kind, stops, cities;
    Limits limits;
    uint64_t seed;
    const char *out;
    bool json;
} Options;

static void print_and_release(json_t *object, const Options *options) {
    json_object_set_new(object, "seed", json_integer((json_int_t)options->seed));
    json_object_set_new(object, "out", json_string(options->out));
    print_json(object);
    json_decref(object);
}

static void describe_city(const Options *options, const City *city, Limits limits) {
    const char *kind = city_kind_name((CityKind)options->kind);
    int links = city->first_neighbour[city->stops] / 2;
    if (options->json)
        print_and_release(json_pack("{ss si si si si si}", "kind", kind, "stops", city->stops,
                                    "links", links, "routes", limits.routes, "min_stops",
                                    limits.min_stops, "max_stops", limits.max_stops),
                          options);
    else
        printf("Wrote %s: a %s city of %d stops and %d links, for %d routes of %d to %d stops.\n",
               options->out, kind, city->stops, links, limits.routes, limits.min_stops,
               limits.max_stops);
}

static bool write_city(const Options *options, Error *error) {
    CityKind kind = (CityKind)options->kind;
    City *city = generate_city(kind, options->stops, (Rng){.seed = options->seed}, error);
    if (!city)
        return false;
    CityInfo info = {.limits = limits_with_defaults(options->limits, city)};
    snprintf(info.name, sizeof info.name, "%s-%d", city_kind_name(kind), city->stops);
    bool ok = limits_check_order(info.limits, error) &&
              problem_check(&(Problem){.city = city, .limits = info.limits}, error) &&
              city_write(city, &info, options->out, error);
    if (ok)
        describe_city(options, city, info.limits);
    city_free(city);
    return ok;
}

static bool write_dataset(const Flags *flags, const Options *options, Error *error) {
    static const char *const for_one_city[] = {"--kind", "--routes", "--min-stops", "--max-stops"};
    for (int i = 0; i < COUNT_OF(for_one_city); i++)
        if (flags_given(flags, for_one_city[i]))
            return fail_input(error, "%s is for one city; --cities mixes all kinds, without limits",
                              for_one_city[i]);
    if (!file_check_writable(options->out, error))
        return false;
    Dataset *dataset = dataset_generate(options->cities, options->stops, options->seed, error);
    if (!dataset)
        return false;
    bool ok = dataset_write(dataset, options->out, error);
    dataset_free(dataset);
    if (ok && options->json)
        print_and_release(json_pack("{si si}", "cities", options->cities, "stops", options->stops),
                          options);
    else if (ok)
        printf("Wrote %s: %d cities of %d stops.\n", options->out, options->cities, options->stops);
    return ok;
}

Status run_generate(Flags *flags, Error *error) {
    const char *kinds[CITY_KINDS + 1] = {0};
    for (int kind = 0; kind < CITY_KINDS; kind++)
        kinds[kind] = city_kind_name((CityKind)kind);

    Options options = {0};
    ADD_FLAGS(flags,
              {"--out", "PATH", .text = &options.out, .required = true,
               .help = "the city's folder, or with --cities a .gz file"},
              {"--kind", "K", .choice = &options.kind, .choices = kinds, .fallback = "voronoi",
               .help = "the pattern of streets"},
              {"--stops", "N", .integer = &options.stops, .least = MIN_GENERATED_STOPS,
               .most = MAX_CITY_STOPS, .fallback = "20", .help = "stops in a city"});
    add_limit_flags(flags, &options.limits);
    ADD_FLAGS(flags,
              {"--cities", "N", .integer = &options.cities, .least = 1, .most = 1e7,
               .help = "write a training data set of this many cities, of all kinds"},
              {"--seed", "N", .seed = &options.seed, .fallback = "0",
               .help = "the same seed gives the same cities"},
              {"--json", .on = &options.json, .help = "describe the result as one JSON object"});
    bool ok = flags_parse(flags, error) && (options.cities ? write_dataset(flags, &options, error)
                                                           : write_city(&options, error));
    return ok ? STATUS_DONE : status_of(error);
}
