/* Nodes, links, demand and city.json. */
#include "test/fuzz/input.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const names[] = {"nodes.csv", "links.csv", "demand.csv", "city.json"};
    read_as_city((Input){data, size}, names, COUNT_OF(names));
    return 0;
}
