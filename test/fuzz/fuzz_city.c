/* Nodes, links, demand, city.json and walks. */
#include "test/fuzz/input.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const names[] = {"nodes.csv", "links.csv", "demand.csv", "city.json",
                                        "walks.csv"};
    read_as_city((Input){data, size}, names, COUNT_OF(names));
    return 0;
}
