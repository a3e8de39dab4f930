/* Users' text in the CSV files that we write, kept from being taken for a formula. */
#pragma once

#include <stdio.h>

/* One field, quoted where needed. Text that a spreadsheet would run gets an apostrophe first. */
void cell_print(FILE *stream, const char *text);

/* The text of such a field as it was, without that apostrophe. */
const char *cell_text(const char *field);
