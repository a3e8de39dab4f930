/* Sheets of .xlsx workbooks. GDAL reads them, so the code is in datasets/import/gis/. */
#pragma once

#include <stddef.h>

#include "datasets/formats/notes.h"

/* A sheet with a line for each row and tabs between the cells, to be freed. With NULL for `sheet`
 * it is the first that has data. */
char *workbook_text(const char *bytes, size_t size, const char *sheet, const char *path,
                    Notes *notes, Error *error);
