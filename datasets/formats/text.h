/* Text files however they were saved: gzipped or not, in any common encoding and line end. */
#pragma once

#include <stddef.h>

#include "datasets/formats/notes.h"

enum { MAX_TEXT_BYTES = 1 << 30 }; /* both before and after unpacking */

/* The text in UTF-8, to be freed, with '\n' for every line end and plain spaces for no-break
 * ones. It has no byte-order mark and no NUL before its end. A workbook gives one sheet, which
 * the path may name as in book.xlsx#Sheet. */
char *text_read(const char *path, Notes *notes, Error *error);

/* The same for text in memory, which it takes over. The bytes have room for a NUL after `size`. */
char *text_decode(char *data, size_t size, const char *path, Notes *notes, Error *error);
