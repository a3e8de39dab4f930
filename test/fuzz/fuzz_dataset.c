/* The input as a data set's file, and then as its content, which gets past gzip's checksum. */
#include <zlib.h>

#include "datasets/synthetic/dataset.h"
#include "test/fuzz/input.h"

static void read_and_build(const char *path) {
    Error error = {0};
    Dataset *dataset = dataset_read(path, &error);
    if (!check_outcome(dataset, &error))
        return;
    for (int i = 0; i < dataset_count(dataset); i++)
        city_free(dataset_city(dataset, i, NO_AUGMENTATION));
    dataset_free(dataset);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *path = put_part("cities.gz", (Input){data, size});
    if (!path)
        return 0;
    read_and_build(path);
    gzFile gzip = gzopen(path, "wb0");
    require(gzip && gzwrite(gzip, data, (unsigned)size) > 0 && gzclose(gzip) == Z_OK,
            "a file can be written");
    read_and_build(path);
    return 0;
}
