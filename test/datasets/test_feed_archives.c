/* Where a feed's files may be, and where an import's may go. */
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "test/support/feed.h"
#include "test/support/imported.h"
#include "test/support/town.h"
#include "test/support/zip_file.h"

#define MEMBER(folder, file, contents) ((ZipMember){.name = folder file, .text = (contents)})
#define BUS_IN(folder)                                                                             \
    MEMBER(folder, "stops.txt", STOPS), MEMBER(folder, "routes.txt", ROUTES),                      \
        MEMBER(folder, "trips.txt", TRIPS), MEMBER(folder, "stop_times.txt", TIMES)

static void assert_usual_city(Run run, int fixed) {
    Imported result = imported(run);
    assert_close(link_minutes(result, "B", "C"), 7, 0);
    assert_close(json_figure(run.out, "existing_routes"), 1, 0);
    assert_close(json_figure(run.out, "fixed_routes"), fixed, 0);
    city_free(result.city);
}

static void a_feed_is_found_deep_in_folders(void **state) {
    const char *folder = fresh_folder();
    for (int i = 0; i < FEED_FILE_COUNT; i++) {
        char *name = format_text("open data/2024/gtfs/%s", FEED_FILES[i][0]);
        put_file(folder, name, FEED_FILES[i][1]);
        free(name);
    }
    put_file(folder, "download.zip", "the unpacked feed comes first");
    assert_usual_city(IMPORT("gtfs", folder), 0);
}

static void each_feed_in_a_zip_of_zips_is_read(void **state) {
    const char *bus = ZIP_FILE("both/bus.zip", BUS_IN("a/b/"));
    const char *rail =
        ZIP_FILE("both/rail.ZIP", {"stops.txt", .text = STOPS},
                 {"routes.txt", .text = "route_id,route_type\nr,2\n"},
                 {"trips.txt", .text = "trip_id,route_id,service_id\nt,r,week\n"},
                 {"stop_times.txt", .text = TIMES_HEADER "t,1,C,8:00,\nt,2,D,8:02,\n"});
    const char *maps = ZIP_FILE("maps.zip", {"map.pdf", .text = "no feed"});
    const char *outer =
        ZIP_FILE("outer.zip", {"1/bus.zip", .path = bus}, {"maps.zip", .path = maps},
                 {"__MACOSX/1/._bus.zip", .text = "no archive"}, {"2/rail.ZIP", .path = rail});
    Run run = IMPORT("gtfs", outer);
    assert_usual_city(run, 1);
    assert_contains(run.out, "outer.zip/2/rail.ZIP: took the 1 departures");
    assert_usual_city(IMPORT("gtfs", scratch_path("both")), 1);

    const char *deep = ZIP_FILE("2.zip", {"outer.zip", .path = outer});
    assert_usual_city(IMPORT("gtfs", deep), 1);
    deep = ZIP_FILE("4.zip", {"3.zip", .path = ZIP_FILE("3.zip", {"2.zip", .path = deep})});
    assert_bad_input(IMPORT("gtfs", deep), "too deep");
}

static void two_versions_of_a_feed_do_not_double_the_service_unseen(void **state) {
    assert_bad_input(IMPORT("gtfs", ZIP_FILE("versions.zip", BUS_IN("may/"), BUS_IN("june/"))),
                     "look like versions of one");
    assert_contains(IMPORT("gtfs", FEED(NULL), FEED(NULL)).err, "the trips of both are counted");
}

/* Deflate64 reads a stream of Deflate alike so long as no match is 258 bytes long. */
static const char *as_deflate64(const char *path, bool damage) {
    size_t size;
    Error error;
    char *bytes = file_read(path, 1 << 20, &size, &error);
    for (size_t at = 0; at + 20 < size; at++) {
        bool local = memcmp(bytes + at, "PK\3\4", 4) == 0,
             central = memcmp(bytes + at, "PK\1\2", 4) == 0;
        char *method = bytes + at + (local ? 8 : 10);
        if ((local || central) && *method == 8) {
            *method = 9;
            method[6] = (char)(method[6] ^ damage); /* the sum */
        }
    }
    assert_true(file_write(path, bytes, size, &error));
    free(bytes);
    return path;
}

static void deflate64_is_read_or_named(void **state) {
    const char *feed = as_deflate64(ZIP_FILE("wide.zip", BUS_IN("")), false);
    Run run = IMPORT("gtfs", feed);
#if __has_include(<unarr.h>)
    assert_usual_city(run, 0);
    assert_usual_city(IMPORT("gtfs", ZIP_FILE("holder.zip", {"wide.zip", .path = feed})), 0);
    assert_bad_input(IMPORT("gtfs", as_deflate64(ZIP_FILE("bad.zip", BUS_IN("")), true)),
                     "the archive is damaged");
#else
    assert_bad_input(run, "Deflate64, which needs libunarr");
#endif
}

static void planning_on_a_feed_suggests_an_import(void **state) {
    assert_bad_input(RUN("plan", FEED(NULL)), "'routeloom import gtfs ");
    assert_bad_input(RUN("plan", ZIP_FILE("feed.zip", BUS_IN(""))), "'routeloom import gtfs ");
}

static void an_import_beside_its_own_demand_file_opens(void **state) {
    const char *folder = fresh_folder(),
               *table = put_file(folder, "my_demand.csv", "from,to,trips\nA,C,5\nA,C,2\n");
    assert_status(RUN("import", "gtfs", FEED(NULL), "--demand", table, "--out", folder), 0);
    Run run = RUN("score", folder, path_in(folder, "existing.txt"));
    assert_status(run, 0);
    assert_contains(run.err, "read demand.csv, and not my_demand.csv");
    assert_string_equal(file_text(table), "from,to,trips\nA,C,5\nA,C,2\n");
}

static void a_city_edited_by_hand_is_kept_as_a_backup(void **state) {
    const char *feed = FEED(NULL), *folder = fresh_folder();
    for (int again = 0; again < 2; again++)
        assert_string_equal(RUN("import", "gtfs", feed, "--out", folder).err, "");
    put_file(folder, "links.csv", "from,to,time\nA,B,1\nB,C,2\n");
    Run run = RUN("import", "gtfs", feed, "--out", folder);
    assert_status(run, 0);
    assert_contains(run.err, "backup-1");
    assert_string_equal(file_text(path_in(folder, "backup-1/links.csv")),
                        "from,to,time\nA,B,1\nB,C,2\n");
    assert_contains(file_text(path_in(folder, "links.csv")), "B,C,7,");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_feed_is_found_deep_in_folders),
        cmocka_unit_test(each_feed_in_a_zip_of_zips_is_read),
        cmocka_unit_test(two_versions_of_a_feed_do_not_double_the_service_unseen),
        cmocka_unit_test(deflate64_is_read_or_named),
        cmocka_unit_test(planning_on_a_feed_suggests_an_import),
        cmocka_unit_test(an_import_beside_its_own_demand_file_opens),
        cmocka_unit_test(a_city_edited_by_hand_is_kept_as_a_backup),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
