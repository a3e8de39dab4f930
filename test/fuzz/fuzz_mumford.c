/* A city in Mumford's layout. */
#include "test/fuzz/input.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const names[] = {"ATravelTimes.txt", "ADemand.txt", "ACoords.txt"};
    read_as_city((Input){data, size}, names, COUNT_OF(names));
    return 0;
}
