/* Takes the place of the gdal_*.c files in a build with GDAL=0. */
#include "datasets/formats/workbook.h"
#include "datasets/import/gis/gis.h"

Gis *gis_open(const char *crs, Error *error) {
    fail_input(error,
               "reading zones or roads needs GDAL, and this build has none: install it with 'make "
               "deps' (the package is libgdal-dev) and run 'make' again");
    return NULL;
}

char *workbook_text(const char *bytes, size_t size, const char *sheet, const char *path,
                    Notes *notes, Error *error) {
    fail_at(error, path, 0,
            "reading a workbook needs GDAL, and this build has none; save the sheet as CSV");
    return NULL;
}
