#include "datasets/import/summary.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static Tally *add_to(Summary *summary, Fate fate, const char *what, long count, double trips) {
    int at = 0;
    while (at < summary->tallies.count && (summary->tallies.items[at].fate != fate ||
                                           strcmp(summary->tallies.items[at].what, what) != 0))
        at++;
    if (at == summary->tallies.count)
        APPEND(summary->tallies, (Tally){.fate = fate, .what = what});
    Tally *found = &summary->tallies.items[at];
    found->count += count;
    found->trips += trips;
    return found;
}

void tally(Summary *summary, Fate fate, const char *what, long count, double trips) {
    if (count > 0)
        add_to(summary, fate, what, count, trips);
}

bool skip_row(Summary *summary, const Table *table, const char *what, double trips) {
    Tally *skipped = add_to(summary, DROPPED, what, 1, trips);
    if (!skipped->first)
        skipped->first = format_text("%s:%ld", table->path, table->line);
    return true;
}

void remark(Summary *summary, const char *format, ...) {
    char text[1024];
    va_list args;
    va_start(args, format);
    vsnprintf(text, sizeof text, format, args);
    va_end(args);
    APPEND(summary->remarks, format_text("%s", text));
}

void summary_free(Summary *summary) {
    for (int i = 0; i < summary->tallies.count; i++)
        free(summary->tallies.items[i].first);
    for (int i = 0; i < summary->remarks.count; i++)
        free(summary->remarks.items[i]);
    free(summary->tallies.items);
    free(summary->remarks.items);
    *summary = (Summary){0};
}
