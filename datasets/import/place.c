#include "datasets/import/place.h"

#include "datasets/formats/city_layouts.h"
#include "datasets/formats/number.h"

static bool has_degrees(const Table *table, int first) {
    return table_has(table, first) && table_has(table, first + 1);
}

bool check_place_columns(const Table *table, int first, const char *example, Error *error) {
    return has_degrees(table, first) || has_degrees(table, first + 2) ||
           table_fail(table, error, "the header needs the columns %s", example);
}

bool place_is_blank(const Table *table, int first) {
    int x = has_degrees(table, first) ? first : first + 2;
    return !*table_text(table, x) && !*table_text(table, x + 1);
}

bool place_is_unknown(const Table *table, int first) {
    int x = has_degrees(table, first) ? first : first + 2;
    return is_no_value(table_text(table, x)) || is_no_value(table_text(table, x + 1));
}

bool read_place(Table *table, int first, Gis *gis, Point *position, Error *error) {
    int x = has_degrees(table, first) ? first : first + 2;
    if (!read_coordinate(table, x, &position->x, error) ||
        !read_coordinate(table, x + 1, &position->y, error))
        return false;
    if (gis && gis->plane)
        return true;
    if (x == first)
        return on_the_globe(*position) ||
               table_fail(table, error, "longitude %s and latitude %s are not on the globe",
                          table_text(table, x), table_text(table, x + 1));
    if (!gis)
        return table_fail(table, error, "give longitude and latitude, not x and y");
    Error cause;
    return gis->to_degrees(gis, position, &cause) || table_fail(table, error, "%s", cause.message);
}
