/* Takes the place of the gdal_*.c files in a build with GDAL=0. */
#include "datasets/import/gis/gis.h"

Gis *gis_open(const char *crs, Error *error) {
    fail_input(error,
               "reading zones or roads needs GDAL, and this build has none: install it with 'make "
               "deps' (the package is libgdal-dev) and run 'make' again");
    return NULL;
}
