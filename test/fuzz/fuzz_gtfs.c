/* A feed's tables, a survey or a table of demand, the day and window, and zones and roads. */
#include "datasets/import/gtfs/import_gtfs.h"
#include "test/fuzz/input.h"

static char *next_word(Input *input) {
    Input part = next_part(input);
    return part.size ? format_text("%.*s", (int)part.size, (const char *)part.data) : NULL;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const names[] = {"stops.txt",      "routes.txt",   "trips.txt",
                                        "stop_times.txt", "calendar.txt", "calendar_dates.txt",
                                        "frequencies.txt"};
    Input input = {data, size};
    for (int i = 0; i < COUNT_OF(names); i++)
        put_part(names[i], next_part(&input));
    const char *feed = input_folder(), *survey = put_part("survey.csv", next_part(&input));
    const char *table = put_part("demand.csv", next_part(&input));
    char *day = next_word(&input), *window = next_word(&input);
    const char *zones = put_part("zones.csv", next_part(&input));
    const char *roads = put_part("roads.txt", next_part(&input));
    GtfsOptions options = {
        .timetable = {&feed, 1, day, window, .layover = -1},
        .zones.path = zones,
        .roads.path = roads,
        .demand = {.table = table, .survey = table || zones ? NULL : survey, .typical_minutes = 10},
        .cluster_metres = 300,
        .link_metres = 800,
        .reach_metres = 800};
    Import import = {0};
    Error error = {0};
    check_outcome(import_gtfs(&import, &options, &error), &error);
    import_free(&import);
    free(day);
    free(window);
    return 0;
}
