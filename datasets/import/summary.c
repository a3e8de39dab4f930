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

bool skip_row_for(Summary *summary, const Table *table, const char *what, double trips,
                  const char *cause) {
    Tally *skipped = add_to(summary, DROPPED, what, 1, trips);
    if (!skipped->first) {
        skipped->first = format_text("%s:%ld", table->path, table->line);
        skipped->cause = cause ? format_text("%s", cause) : NULL;
    }
    return true;
}

bool skip_row(Summary *summary, const Table *table, const char *what, double trips) {
    return skip_row_for(summary, table, what, trips, NULL);
}

/* A cut by %.60s or the like may fall inside a character, and JSON takes only whole ones. */
static char *sentence(const char *format, va_list args) {
    char text[1024], *out = text;
    vsnprintf(text, sizeof text, format, args);
    for (const char *in = text; *in;) {
        unsigned char lead = (unsigned char)*in;
        size_t needed = lead < 0xc0 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4, size = 1;
        while (size < needed && ((unsigned char)in[size] & 0xc0) == 0x80)
            size++;
        if (size == needed)
            out = (char *)memmove(out, in, size) + size;
        in += size;
    }
    return format_text("%.*s", (int)(out - text), text);
}

void warning(Summary *summary, const char *format, ...) {
    va_list args;
    va_start(args, format);
    APPEND(summary->warnings, sentence(format, args));
    va_end(args);
}

void tally_and_warn(Summary *summary, Fate fate, const char *what, const char *format, ...) {
    enum { MOST_NAMED = 10 };
    long count = add_to(summary, fate, what, 1, 0)->count;
    if (count == MOST_NAMED + 1)
        warning(summary, "the summary counts further %s", what);
    if (count > MOST_NAMED)
        return;
    va_list args;
    va_start(args, format);
    APPEND(summary->warnings, sentence(format, args));
    va_end(args);
}

void remark(Summary *summary, const char *format, ...) {
    va_list args;
    va_start(args, format);
    APPEND(summary->remarks, sentence(format, args));
    va_end(args);
}

void summary_free(Summary *summary) {
    for (int i = 0; i < summary->tallies.count; i++) {
        free(summary->tallies.items[i].first);
        free(summary->tallies.items[i].cause);
    }
    for (int i = 0; i < summary->warnings.count; i++)
        free(summary->warnings.items[i]);
    free(summary->warnings.items);
    for (int i = 0; i < summary->remarks.count; i++)
        free(summary->remarks.items[i]);
    free(summary->tallies.items);
    free(summary->remarks.items);
    *summary = (Summary){0};
}
