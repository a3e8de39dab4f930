/* Nodes, links, demand and city.json. */
#include "datasets/city_files.h"
#include "test/fuzz/input.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const names[] = {"nodes.csv", "links.csv", "demand.csv", "city.json"};
    Input input = {data, size};
    for (int i = 0; i < COUNT_OF(names); i++)
        put_part(names[i], next_part(&input));
    Error error = {0};
    Notes notes = {0};
    City *city = city_read(input_folder(), &(CityInfo){0}, &notes, &error);
    check_outcome(city, &error);
    city_free(city);
    notes_free(&notes);
    return 0;
}
