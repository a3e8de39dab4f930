/* Service files, for a city of numbers and for one of awkward ids. */
#include <math.h>

#include "datasets/formats/service_file.h"
#include "test/fuzz/input.h"

static void read_and_count(const char *path, const City *city) {
    Error error = {0};
    Notes notes = {0};
    Service service;
    if (check_outcome(service_read(&service, path, city, &notes, &error), &error))
        require(service.count > 0, "there is a line");
    for (int p = 0; p < service.count; p++) {
        const Pattern *pattern = &service.patterns[p];
        require(pattern->route.length >= 2, "a pattern has two stops");
        for (int hop = 0; hop + 1 < pattern->route.length; hop++)
            require(pattern_hop_minutes(pattern, city, hop) >= 0, "each hop has a time");
        require(isfinite(pattern_buses(pattern, city, 5)), "buses can be counted");
    }
    service_free(&service);
    notes_free(&notes);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *path = put_part("service.csv", (Input){data, size});
    if (path) {
        is_service_file(path);
        read_and_count(path, street_city(false));
        read_and_count(path, street_city(true));
    }
    return 0;
}
