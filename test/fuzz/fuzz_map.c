/* A city's map.geojson. What is read must be written and read again as the same features. */
#include "datasets/formats/city_map.h"
#include "test/fuzz/input.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *path = put_part(MAP_FILE, (Input){data, size});
    const City *city = street_city(true);
    CityMap map = {0}, again = {0};
    Error error = {0};
    Notes notes = {0};
    if (path && check_outcome(city_map_read(&map, path, city, &notes, &error), &error)) {
        require(city_map_write(&map, path, city, &error) &&
                    city_map_read(&again, path, city, NULL, &error),
                "a map is read back");
        require(again.features.count == map.features.count, "no feature is lost");
    }
    for (int i = 0; i < map.features.count; i++)
        require(map.features.items[i].shape.points.count >= 2, "a feature has two points");
    city_map_free(&map);
    city_map_free(&again);
    notes_free(&notes);
    return 0;
}
