#include "datasets/formats/columns.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"

enum { NAME_BYTES = 80 };

/* Compares letters and digits only, and `name` up to its first space. */
static bool is_named(const char *field, const char *name) {
    for (;; field++, name++) {
        while (*field && isascii(*field) && !isalnum((unsigned char)*field))
            field++;
        name += *name == '_';
        if (!*name || *name == ' ')
            return !*field;
        if (tolower((unsigned char)*field) != *name)
            return false;
    }
}

int find_column(const Row *row, const char *names, int from) {
    for (const char *name = names; *name; name += strcspn(name, " "), name += *name == ' ')
        for (int at = 0; at < row->count; at++)
            if (is_named(row->fields[at], name)) {
                while (at < row->count && (at < from || !is_named(row->fields[at], name)))
                    at++;
                return at < row->count ? at : -1;
            }
    return -1;
}

char *column_name(const char *given) {
    char *name = NEW(char, strlen(given) + 1), *out = name;
    for (; *given; given++)
        if (!isascii(*given) || isalnum((unsigned char)*given))
            *out++ = (char)tolower((unsigned char)*given);
        else if (out > name && out[-1] != '_' && given[1])
            *out++ = '_';
    return name;
}

/* The letters and digits in lower case, and whether a word begins at each. */
typedef struct {
    int length;
    char letters[NAME_BYTES];
    bool begins[NAME_BYTES];
} Words;

static Words words_of(const char *text, size_t length) {
    Words words = {0};
    for (size_t i = 0; i < length && words.length < NAME_BYTES - 1; i++) {
        unsigned char next = (unsigned char)text[i], before = i ? (unsigned char)text[i - 1] : ' ';
        if (!isalnum(next))
            continue;
        words.begins[words.length] = !isalnum(before) || !isdigit(before) != !isdigit(next) ||
                                     (islower(before) && isupper(next));
        words.letters[words.length++] = (char)tolower(next);
    }
    words.begins[words.length] = true;
    return words;
}

static bool holds_words(const Words *field, const Words *name) {
    for (int at = 0; at + name->length <= field->length; at++)
        if (field->begins[at] && field->begins[at + name->length] &&
            memcmp(field->letters + at, name->letters, (size_t)name->length) == 0)
            return true;
    return false;
}

/* One letter after the first is added, lost, changed, or swapped with the next. */
static bool is_a_slip(const char *a, const char *b) {
    if (*a != *b)
        return false;
    while (*a && *a == *b)
        a++, b++;
    if (!*a || !*b)
        return strlen(a) + strlen(b) <= 1;
    return strcmp(a + 1, b) == 0 || strcmp(a, b + 1) == 0 || strcmp(a + 1, b + 1) == 0 ||
           (a[0] == b[1] && a[1] == b[0] && strcmp(a + 2, b + 2) == 0);
}

/* Short names, and those such as origin_x, are a slip away from too many others. */
static bool is_near(const char *text, const char *names) {
    Words field = words_of(text, strlen(text));
    for (const char *at = names; *at; at += strcspn(at, " "), at += *at == ' ') {
        Words name = words_of(at, strcspn(at, " "));
        if ((name.length >= 3 && holds_words(&field, &name)) ||
            (name.length >= 4 && !name.begins[name.length - 1] &&
             is_a_slip(field.letters, name.letters)))
            return true;
    }
    return false;
}

const char *near_column(Header header, int column) {
    for (int at = 0; at < header.row->count; at++) {
        Row alone = {.count = 1, .fields = header.row->fields + at};
        bool known = false;
        for (int c = 0; c < header.count; c++)
            known |= find_column(&alone, header.columns[c].names, 0) >= 0;
        if (!known && is_near(alone.fields[0], header.columns[column].names))
            return alone.fields[0];
    }
    return NULL;
}

void note_near_columns(Header header, Notes *notes, const char *path, long line) {
    for (int c = 0; notes && c < header.count; c++) {
        const char *near = header.places[c] < 0 ? near_column(header, c) : NULL;
        const char *names = header.columns[c].names;
        if (near)
            note_at(notes, path, line,
                    "the column '%.60s' is not read; if it is meant as '%.*s', give it that name",
                    near, (int)strcspn(names, " "), names);
    }
}

bool is_total_label(const char *label) {
    static const char *const totals[] = {"total", "totals", "grand total", "sum", "all"};
    for (int i = 0; i < COUNT_OF(totals); i++)
        if (strcasecmp(label, totals[i]) == 0)
            return true;
    return false;
}
