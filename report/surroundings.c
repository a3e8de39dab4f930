#include "report/surroundings.h"

#include "base/file.h"
#include "datasets/formats/city_files.h"

bool surroundings_read(Surroundings *surroundings, const char *city_path, const City *city,
                       Notes *notes, Error *error) {
    *surroundings = (Surroundings){0};
    char *map = city_file(city_path, MAP_FILE), *census = city_file(city_path, CENSUS_FILE);
    bool ok =
        (city->position_kind == POSITIONS_NONE || !file_exists(map) ||
         city_map_read(&surroundings->map, map, city, notes, error)) &&
        (!file_exists(census) || census_read(&surroundings->census, census, city, notes, error));
    free(map);
    free(census);
    return ok;
}

void surroundings_free(Surroundings *surroundings) {
    city_map_free(&surroundings->map);
    census_free(&surroundings->census);
}
