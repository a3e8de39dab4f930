#include <stdarg.h>
#include <stdio.h>

#include "datasets/import/gis/gis.h"

bool feature_fail(const Feature *feature, Error *error, const char *format, ...) {
    char cause[512];
    va_list args;
    va_start(args, format);
    vsnprintf(cause, sizeof cause, format, args);
    va_end(args);
    if (feature->table)
        return table_fail(feature->table, error, "%s", cause);
    return fail_at(error, feature->path, 0, "feature %ld: %s", feature->number, cause);
}
