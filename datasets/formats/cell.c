#include "datasets/formats/cell.h"

#include <stdbool.h>
#include <string.h>

/* Looking past apostrophes lets text that itself begins '= come back whole. */
static bool needs_guard(const char *text) {
    text += strspn(text, "'");
    bool negative = *text == '-' && !text[1 + strspn(text + 1, "0123456789")];
    return *text && strchr("=+-@\t\r", *text) && !negative;
}

void cell_print(FILE *stream, const char *text) {
    const char *quote = strpbrk(text, "\",;|\t\r\n") ? "\"" : "";
    fprintf(stream, "%s%s", quote, needs_guard(text) ? "'" : "");
    for (; *text; text++) {
        if (*text == '"')
            fputc('"', stream);
        fputc(*text, stream);
    }
    fputs(quote, stream);
}

const char *cell_text(const char *field) {
    return field + (*field == '\'' && needs_guard(field));
}
