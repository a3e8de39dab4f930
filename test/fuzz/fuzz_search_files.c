/* progress.csv and front.csv. */
#include "report/search_files.h"
#include "test/fuzz/input.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *path = put_part("rows.csv", (Input){data, size});
    if (!path)
        return 0;
    ProgressRow *progress;
    FrontRow *front;
    int count;
    Error error = {0};
    check_outcome(progress_read(&progress, &count, path, size % 2, &error), &error);
    check_outcome(front_read(&front, &count, path, size % 2, &error), &error);
    free(progress);
    free(front);
    return 0;
}
