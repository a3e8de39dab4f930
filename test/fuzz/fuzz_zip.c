/* Finding and unpacking a feed's files in an archive. */
#include "datasets/import/gtfs/read_feeds.h"
#include "test/fuzz/input.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *path = put_part("feed.zip", (Input){data, size});
    if (!path)
        return 0;
    Timetable timetable = {0};
    Import import = {0};
    Error error = {0};
    TimetableOptions options = {.feeds = &path, .feed_count = 1};
    check_outcome(timetable_read(&timetable, &options, true, &import, &error), &error);
    timetable_free(&timetable);
    import_free(&import);
    return 0;
}
