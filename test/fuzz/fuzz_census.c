/* A city's census.csv. */
#include <math.h>

#include "datasets/formats/census.h"
#include "test/fuzz/input.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *path = put_part(CENSUS_FILE, (Input){data, size});
    const City *city = street_city(true);
    Census census = {0};
    Error error = {0};
    Notes notes = {0};
    bool ok = path && check_outcome(census_read(&census, path, city, &notes, &error), &error);
    for (int c = 0; ok && c < census.count; c++)
        for (int stop = 0; stop < city->stops; stop++)
            require(census.columns[c].amounts[stop] >= 0 &&
                        isfinite(census.columns[c].amounts[stop]),
                    "an amount is a count");
    census_free(&census);
    notes_free(&notes);
    return 0;
}
