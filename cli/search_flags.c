#include "cli/search_flags.h"

#include <stdlib.h>

#include "base/ranks.h"

void add_search_flags(Flags *flags, SearchRun *run) {
    SearchOptions *options = &run->options;
    PlanSettings *settings = &options->settings;
    ADD_FLAGS(
        flags, {"--json", .on = &run->json, .help = "print the result as one JSON object"},
        {"--time-limit", "SECONDS", .real = &options->time_limit, .least = 0.001, .most = 1e9,
         .help = "for the whole command; auto and anneal choose one from the city's size"},
        {"--iterations", "IT", .integer = &settings->iterations, .least = 1, .most = 1e9,
         .help = "sweeps over the routes when annealing, which makes a run repeatable; else "
                 "selections (default 400, or as many as fit --time-limit)"},
        {"--population", "B", .integer = &settings->population, .least = 1, .most = 1000,
         .help = "annealing chains (one a thread at most, unless with --iterations, when the "
                 "default is 4); else networks "
                 "that evolve (default 10)"},
        {"--start", "ROUTES", .text = &options->start, .help = "begin from these routes"},
        {"--allow-duplicates", .on = &settings->allow_duplicates,
         .help = "annealing may give the same route twice, as the paper's methods always may"},
        {"--checkpoint", "FILE", .text = &options->checkpoint,
         .help = "a policy other than the built-in one; auto then uses it on large cities too"},
        {"--batch-size", "N", .integer = &settings->batch_size, .least = 1, .most = 4096,
         .help = "networks that advance together; lower it if a GPU runs out of memory"});
    add_flatten_flag(flags, settings);
    add_device_flags(flags, &options->device);
}

void add_flatten_flag(Flags *flags, PlanSettings *settings) {
    ADD_FLAGS(flags, {"--flatten", .on = &settings->flatten,
                      .help = "give every stop the policy's mean embedding, to see what its "
                              "backbone is worth"});
}

bool start_search(SearchRun *run, SearchKind kind, Error *error) {
    const Problem *problem = &run->search.problem;
    run->out = rank_speaks() ? run->out : NULL;
    Notes notes = {0};
    bool ok = search_open(&run->search, kind, &run->options, &notes, error);
    print_notes(&notes);
    Destination destination = search_destination(&run->search, run->out);
    if (!ok || !destination_check(&destination, error))
        return false;
    progress_start(&run->bar, run->search.deadline);
    if (!ranks_wait(error)) /* so that from this message on, a signal finds them all ready */
        return false;
    char *where = describe_device(&run->search.device);
    fprintf(stderr, "planning %d route%s of %d to %d stops over %d stops (%s, %s)\n",
            problem->limits.routes, problem->limits.routes == 1 ? "" : "s",
            problem->limits.min_stops, problem->limits.max_stops, problem->city->stops,
            METHOD_NAMES[run->options.settings.method], where);
    free(where);
    return true;
}

void describe_search(const SearchFacts *facts, json_t *object) {
    json_object_update_new(
        object,
        json_pack("{s:i, s:f, s:I, s:s, s:s, s:I, s:b, s:b}", "ranks", ranks().count, "seconds",
                  clock_seconds() - facts->began, "seed", (json_int_t)facts->settings->seed,
                  "method", METHOD_NAMES[facts->settings->method], "device",
                  facts->device->backend->device, "networks_tried", (json_int_t)facts->tried,
                  "interrupted", watch_interrupted(facts->watch), "flattened",
                  facts->settings->flatten));
}

void search_describe(const SearchRun *run, long tried, json_t *object) {
    const Search *search = &run->search;
    describe_search(&(SearchFacts){search->began, &search->options.settings, &search->device,
                                   &run->bar.watch, tried},
                    object);
}
