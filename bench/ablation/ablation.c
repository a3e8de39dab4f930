/* One repeatable search with one part left out. Prints its cost and its seconds of processor time.
 * Without arguments, lists the parts. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/search.h"
#include "base/memory.h"

enum { CHAINS = 2 };
enum { NOTHING = OPERATORS, POLICY, MEMETIC_SEARCH, SPLITTING, TRIMMING, PARTS };

static const char *part_name(int part) {
    static const char *const names[PARTS] = {
        [POLICY_MOVE] = "policy's move",     [NOTHING] = "nothing",  [POLICY] = "policy",
        [MEMETIC_SEARCH] = "memetic search",

        [SPLITTING] = "splitting routes",    [TRIMMING] = "trimming"};
    return part < MOVE_COUNT ? MOVES[part]->name : names[part];
}

static void leave_out(int part, PlanSettings *settings, SearchParams *params) {
    if (part < OPERATORS)
        params->moves.shares[part] = 0;
    if (part == POLICY)
        settings->method = METHOD_ANNEAL;
    if (part == MEMETIC_SEARCH)
        params->memetic.least_sweeps = INFINITY;
    if (part == TRIMMING)
        params->initial.trimming_share = 0;
    if (part == SPLITTING) {
        params->chains.split_routes = false;
        settings->iterations /= CHAINS; /* for the same work, as each now sweeps every route */
    }
}

static bool run(const SearchOptions *options, Error *error) {
    Search search;
    PlanResult result = {0};
    bool ok = search_open(&search, SEARCH_PLAN, options, NULL, error);
    clock_t began = clock();
    ok = ok && search_plan(&search, (Watch){0}, &result, error);
    if (ok)
        printf("%.7f,%.2f\n", result.score.outcome.cost,
               (double)(clock() - began) / CLOCKS_PER_SEC);
    solution_free(&result.plan.best);
    search_close(&search);
    return ok;
}

int main(int argc, char **argv) {
    int part = 0;
    for (; part < PARTS && (argc != 6 || strcmp(argv[1], part_name(part)) != 0); part++)
        if (argc == 1 && !(part < MOVE_COUNT && move_needs_headways(MOVES[part])))
            puts(part_name(part));
    if (part == PARTS) {
        if (argc > 1)
            fputs("Usage: ablation PART CITY ALPHA ITERATIONS SEED\n", stderr);
        return argc > 1 ? 2 : 0;
    }
    SearchParams params = default_search_params();
    SearchOptions options = search_defaults();
    options.problem.city = argv[2];
    options.problem.alpha = strtod(argv[3], NULL);
    options.device = (DeviceOptions){DEVICE_CPU, .threads = 1, .seed = strtoull(argv[5], NULL, 10)};
    options.settings.iterations = (int)strtol(argv[4], NULL, 10);
    options.settings.population = CHAINS;
    options.settings.params = &params;
    leave_out(part, &options.settings, &params);
    Error error;
    if (run(&options, &error))
        return 0;
    fprintf(stderr, "%s\n", error.message);
    return 1;
}
