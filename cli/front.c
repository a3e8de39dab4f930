#include "cli/front_output.h"
#include "cli/search_flags.h"

static Status deliver(const SearchRun *run, const Destination *destination, const Front *front,
                      Error *error) {
    if (!front->archive.count)
        fputs("routeloom: found no feasible network; `plan` shows how near it comes\n", stderr);
    json_t *object = json_object();
    search_describe(run, front->tried, object);
    Status status = deliver_front(destination, &front->archive, run->json ? object : NULL, error);
    json_decref(object);
    return status;
}

static Status solve(SearchRun *run, Error *error) {
    Journal journal =
        progress_journal(&run->bar, search_destination(&run->search, run->out), run->search.began);
    Front front;
    bool ok = search_front(&run->search, search_follow(&run->search, &journal), &front, error);
    progress_clear(&run->bar);
    Status status = ok ? deliver(run, &journal.destination, &front, error) : status_of(error);
    if (!journal_close(&journal, status == STATUS_DONE, error))
        status = status_of(error);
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
    Status status = start_search(&run, SEARCH_FRONT, error) ? solve(&run, error) : status_of(error);
    search_close(&run.search);
    return status;
}
