/* What `plan` and `front` write. */
#pragma once

#include "api/journal.h"
#include "api/search.h"

/* `out` may be NULL. The search must stay open for as long as this is used. */
Destination search_destination(const Search *search, const char *out);

/* Has the journal follow the search. Returns the watch to search with. */
Watch search_follow(Search *search, Journal *journal);

/* routes.txt, metrics.json, progress.csv and report.html, to the journal's destination. */
bool plan_write(const Search *search, const Journal *journal, const Network *network,
                const json_t *metrics, Notes *notes, Error *error);
