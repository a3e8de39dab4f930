/* A network, its trips, and its positions as a table or as GeoJSON. */
#include "datasets/import/tntp/import_tntp.h"
#include "test/fuzz/input.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const names[] = {"net.tntp", "trips.tntp", "node.tntp", "nodes.geojson"};
    Input input = {data, size};
    for (int i = 0; i < COUNT_OF(names); i++)
        put_part(names[i], next_part(&input));
    TntpOptions options = {.folder = input_folder(),
                           .minutes_a_unit = 1,
                           .way_back = size % 2 ? WAY_BACK_SAME : WAY_BACK_DETOUR};
    Import import = {0};
    Error error = {0};
    check_outcome(import_tntp(&import, &options, &error), &error);
    import_free(&import);
    return 0;
}
