#include <stdlib.h>

#include "cli/front_output.h"
#include "cli/search_flags.h"
#include "datasets/formats/route_file.h"

static bool write_routes(const void *context, const Network *network, const char *path,
                         Error *error) {
    const SearchRun *run = context;
    char *title = search_title(run, "front");
    bool ok = routes_write(network, path, run->search.problem.city, title, error);
    free(title);
    return ok;
}

static Status deliver(const SearchRun *run, const Front *front, Error *error) {
    if (!front->archive.count)
        fputs("routeloom: found no feasible network; `plan` shows how near it comes\n", stderr);
    json_t *object = json_object();
    search_describe(run, front->tried, object);
    FrontOutput output = {&front->archive,           &NETWORK_FRONT,
                          {write_routes, run},       run->search.problem.city,
                          run->options.problem.city, run->out};
    Status status = deliver_front(&output, run->json ? object : NULL, error);
    json_decref(object);
    return status;
}

static Status solve(SearchRun *run, Error *error) {
    Front front;
    bool ok = search_front(&run->search, run->bar.watch, &front, error);
    progress_clear(&run->bar);
    Status status = ok ? deliver(run, &front, error) : status_of(error);
    archive_free(&front.archive);
    return status;
}

Status run_front(Flags *flags, Error *error) {
    SearchRun run = {.options = search_defaults()};
    int method = 0;
    add_city_flags(flags, &run.options.problem);
    ADD_FLAGS(flags,
              {"--method", "M", .choice = &method, .choices = METHOD_NAMES + METHOD_ANNEAL,
               .fallback = "auto",
               .help = "auto anneals, with the policy's help unless the city is large, and anneal "
                       "without it"},
              {"--out", "DIR", .text = &run.out,
               .help = "write front.csv, front.svg and the route files there"});
    add_search_flags(flags, &run);
    if (!flags_parse(flags, error))
        return status_of(error);
    run.options.settings.method = (Method)(METHOD_ANNEAL + method);
    Status status = start_search(&run, SEARCH_FRONT, NETWORK_FRONT.files, error)
                        ? solve(&run, error)
                        : status_of(error);
    search_close(&run.search);
    return status;
}
