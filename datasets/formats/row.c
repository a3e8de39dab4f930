#include "datasets/formats/row.h"

#include <csv.h>
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

static void add_field(void *bytes, size_t length, void *context) {
    Row *row = context;
    const unsigned char *text = bytes;
    while (length > 0 && isspace(text[length - 1]))
        length--;
    for (; length > 0 && isspace(*text); length--)
        text++;
    char *field = row->fields[row->count++] = row->storage + row->used;
    if (length > 0)
        memcpy(field, text, length);
    field[length] = '\0';
    row->used += length + 1;
}

static void add_word(void *bytes, size_t length, void *row) {
    if (length > 0)
        add_field(bytes, length, row);
}

static int never(unsigned char character) {
    return 0;
}

/* Most rows have no quotes, and setting up a parser would take longer than splitting them. */
static void split_plainly(Row *row, const char *text, size_t length, char separator) {
    size_t start = 0;
    for (size_t at = 0; at <= length; at++)
        if (at == length || text[at] == separator) {
            if (row->count > 0 || at < length || strspn(text, " \t") < length)
                add_field((void *)(text + start), at - start, row);
            start = at + 1;
        }
}

static void begin_row(Row *row, size_t length) {
    if (length + 1 > row->room) {
        row->storage = reallocate(row->storage, 2 * (length + 1), 1);
        row->fields = reallocate(row->fields, 2 * (length + 1), sizeof *row->fields);
        row->room = 2 * (length + 1);
    }
    row->count = 0;
    row->used = 0;
}

bool row_split(Row *row, const char *text, size_t length, char separator) {
    begin_row(row, length);
    if (separator != ' ' && !memchr(text, '"', length)) {
        split_plainly(row, text, length, separator);
        return true;
    }

    char *spaced = separator == ' ' ? format_text("%.*s", (int)length, text) : NULL;
    for (char *tab = spaced; tab && (tab = strchr(tab, '\t'));)
        *tab = ' ';
    struct csv_parser parser;
    csv_init(&parser, CSV_STRICT | CSV_STRICT_FINI);
    csv_set_delim(&parser, (unsigned char)separator);
    csv_set_term_func(&parser, never); /* the caller has found the row's end */
    csv_set_blk_size(&parser, length + 1);
    void (*add)(void *, size_t, void *) = spaced ? add_word : add_field;
    bool ok = csv_parse(&parser, spaced ? spaced : text, length, add, NULL, row) == length &&
              csv_fini(&parser, add, NULL, row) == 0;
    bool exhausted = csv_error(&parser) == CSV_ENOMEM;
    csv_free(&parser);
    free(spaced);
    if (exhausted)
        out_of_memory();
    return ok;
}

/* Just past the quote that closes the field at `start`, or `start` if it is not a quoted one. */
static size_t past_quotes(const char *text, size_t length, size_t start, char separator) {
    for (size_t at = start + 2; at <= length && text[start] == '"'; at++)
        if (text[at - 1] == '"' && (at == length || text[at] == separator))
            return at;
    return start;
}

void row_split_loosely(Row *row, const char *text, size_t length, char separator, bool quoting) {
    begin_row(row, length);
    for (size_t start = 0, end; start <= length; start = end + 1) {
        end = quoting ? past_quotes(text, length, start, separator) : start;
        quoting &= end > start || start == length || text[start] != '"'; /* none closes later */
        while (end < length && text[end] != separator)
            end++;
        size_t wrapped = end - start >= 2 && text[start] == '"' && text[end - 1] == '"';
        add_field((void *)(text + start + wrapped), end - start - 2 * wrapped, row);
        char *out = row->fields[row->count - 1];
        for (const char *in = out; wrapped && (*out++ = *in); in++)
            in += in[0] == '"' && in[1] == '"';
    }
}

void row_trim(Row *row) {
    while (row->count > 0 && !*row->fields[row->count - 1])
        row->count--;
}

void row_free(Row *row) {
    free(row->fields);
    free(row->storage);
    *row = (Row){0};
}
