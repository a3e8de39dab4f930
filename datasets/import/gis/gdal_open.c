#include <dlfcn.h>
#include <string.h>
#include <strings.h>

#include "datasets/import/gis/gdal_api.h"

/* The library stays loaded: it cannot be unloaded safely. */
static bool load(Gdal *gdal, Error *error) {
    void *library = dlopen(GDAL_LIBRARY, RTLD_LAZY);
    const struct {
        const char *name;
        void *place;
    } functions[] = {
#define LOCATE(name) {#name, (void *)&gdal->name},
        GDAL_FUNCTIONS(LOCATE)
#undef LOCATE
    };
    for (int i = 0; i < COUNT_OF(functions); i++) {
        void *function = library ? dlsym(library, functions[i].name) : NULL;
        if (!function)
            return fail_input(
                error,
                "reading zones or roads needs GDAL; install your system's libgdal package (%s)",
                dlerror());
        memcpy(functions[i].place, (void *)&function, sizeof function);
    }
    return true;
}

static void close_gdal(Gis *gis) {
    Gdal *gdal = (Gdal *)gis;
    if (gdal->usual)
        gdal->OCTDestroyCoordinateTransformation(gdal->usual);
    gdal->CPLPopErrorHandler();
    free(gdal);
}

/* Given an address, GDAL would go and fetch it. */
static bool set_projection(Gdal *gdal, const char *crs, Error *error) {
    OGRSpatialReferenceH reference = gdal->OSRNewSpatialReference(NULL);
    bool remote = strncasecmp(crs, "http", 4) == 0 || strncmp(crs, "/vsi", 4) == 0;
    if (!remote && gdal->OSRSetFromUserInput(reference, crs) == OGRERR_NONE)
        gdal->usual = gdal_transformation(gdal, reference);
    gdal->OSRRelease(reference);
    return gdal->usual ||
           fail_input(error, "`crs` takes a projection such as EPSG:32618, or none, not '%s'", crs);
}

Gis *gis_open(const char *crs, Error *error) {
    Gdal *gdal = NEW(Gdal, 1);
    if (!load(gdal, error)) {
        free(gdal);
        return NULL;
    }
    gdal->gis = (Gis){.plane = crs && strcasecmp(crs, "none") == 0,
                      .read_layer = gdal_read_layer,
                      .to_degrees = gdal_to_degrees,
                      .parse_wkt = gdal_parse_wkt,
                      .close = close_gdal};
    gdal->CPLPushErrorHandler(gdal->CPLQuietErrorHandler);
    gdal->GDALAllRegister();
    if (!crs || gdal->gis.plane || set_projection(gdal, crs, error))
        return &gdal->gis;
    close_gdal(&gdal->gis);
    return NULL;
}
