/* Sheets of .xlsx workbooks. GDAL reads them, so the code is in datasets/import/gis/. */
#pragma once

#include <stddef.h>

#include "datasets/formats/notes.h"

/* A sheet as CSV with a line for each of its rows, to be freed. With NULL for `sheet` it is the
 * first that has cells. */
char *workbook_text(const char *bytes, size_t size, const char *sheet, const char *path,
                    Notes *notes, Error *error);
