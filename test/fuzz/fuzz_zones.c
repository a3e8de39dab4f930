/* Zones as a table of points, with a survey and crossovers or a table of demand. */
#include "datasets/import/zones/import_zones.h"
#include "test/fuzz/input.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Input input = {data, size};
    ZonesOptions options = {.zones.crs = size % 2 ? "none" : NULL, .demand.typical_minutes = 10};
    options.zones.path = put_part("zones.csv", next_part(&input));
    options.demand.survey = put_part("survey.csv", next_part(&input));
    if (options.demand.survey)
        options.crossovers = put_part("crossovers.csv", next_part(&input));
    else
        options.demand.table = put_part("demand.csv", next_part(&input));
    Import import = {0};
    Error error = {0};
    if (options.zones.path)
        check_outcome(import_zones(&import, &options, &error), &error);
    import_free(&import);
    return 0;
}
