#include "test/support/feed.h"

#include "test/support/imported.h"
#include "test/support/town.h"

const char *const FEED_FILES[FEED_FILE_COUNT][2] = {{"stops.txt", STOPS},
                                                    {"routes.txt", ROUTES},
                                                    {"trips.txt", TRIPS},
                                                    {"stop_times.txt", TIMES},
                                                    {"calendar.txt", CALENDAR}};

const char *feed_with(const char *const *changes) {
    const char *folder = fresh_folder();
    for (int i = 0; i < FEED_FILE_COUNT; i++)
        put_file(folder, FEED_FILES[i][0], FEED_FILES[i][1]);
    for (; *changes; changes += 2) {
        const char *path = put_file(folder, changes[0], changes[1]);
        assert_true(*changes[1] || remove(path) == 0);
    }
    return folder;
}
