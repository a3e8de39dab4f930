/* What version 2 adds to a city's folder: walks, the sources of links, and keys of city.json. */
#include "datasets/formats/city_files.h"
#include "test/support/imported.h"
#include "test/support/town.h"

#define VERSION_2 "{\"format_version\": 2}"

static City *read_with_notes(const char *town, CityInfo *info, int count, const char *first) {
    Notes notes = {0};
    Error error;
    City *city = city_read(town, info, &notes, &error);
    assert_ok(city, &error);
    assert_int_equal(notes.count, count);
    if (count)
        assert_contains(notes.lines[0], first);
    notes_free(&notes);
    return city;
}

static void walks_sources_and_settings_read_back_as_written(void **state) {
    const char *town = town_with("walks.csv", "From;To;Minutes\n1;2;7,5\n5;4;3\n2;1;7,5\n");
    put_file(town, "links.csv",
             "from,to,travel_time,source\n1,2,4,Timetable\n2,3,2.5,road\n3,2,2.5,guess\n3,4,6,\n");
    put_file(town, "city.json",
             "{\"service\": \"today.csv\", \"layover\": 4.1, \"feeds\": [{\"name\": \"a.zip\", "
             "\"date\": \"2024-03-18\", \"from\": \"6:30\", \"to\": \"25:00\"}]}");
    for (int pass = 0; pass < 2; pass++) {
        CityInfo info;
        City *city = read_with_notes(town, &info, 0, NULL);
        assert_int_equal(city->walk_count, 2);
        assert_true(city->walks[0].a == 0 && city->walks[0].b == 1 &&
                    city->walks[0].minutes == 7.5);
        assert_true(city->walks[1].a == 3 && city->walks[1].b == 4 && city->walks[1].minutes == 3);
        assert_int_equal(city_link_source(city, 1, 0), LINK_TIMETABLE);
        assert_int_equal(city_link_source(city, 1, 2), LINK_GUESS);
        assert_int_equal(city_link_source(city, 2, 3), LINK_GIVEN);
        assert_close(city->total_demand, 100, 0);
        assert_string_equal(info.service, "today.csv");
        assert_close(info.layover, 4.1, 0);
        assert_true(info.feed_count == 1 && info.feeds[0].from == 23400 &&
                    info.feeds[0].to == 90000);
        assert_string_equal(info.feeds[0].date, "2024-03-18");
        Error error;
        town = fresh_folder();
        assert_ok(city_write(city, &info, town, &error), &error);
        assert_contains(file_text(path_in(town, "city.json")), "\"format_version\": 2");
        city_free(city);
    }
}

static void odd_walks_get_a_note(void **state) {
    City *city = read_with_notes(town_with("walks.csv", "from,to,minutes\n1,2,5\n2,1,6\n"), NULL, 1,
                                 "walks.csv:3: this walk was given before");
    assert_true(city->walk_count == 1 && city->walks[0].minutes == 6);
    city_free(city);
    city =
        read_with_notes(town_with("walks.csv", "from,to,minutes\n1,1,5\n"), NULL, 1, "to itself");
    assert_int_equal(city->walk_count, 0);
    city_free(city);
}

/* The first three could be in a folder that was made for version 1, and meant something else. */
static void faults_are_errors_in_version_2(void **state) {
    static const char *const faults[][3] = {
        {"walks.csv", "trail,length\nridge,12\n", "walks.csv:1: there is no header row"},
        {"links.csv", "from,to,time,source\n1,2,4,survey\n2,3,2,map\n3,4,6,\n",
         "links.csv:2: the source 'survey'"},
        {"city.json", "{\"format_version\": 2, \"layover\": \"short\"}", "\"layover\" must be"},
        {"city.json",
         "{\"format_version\": 2, \"feeds\": [{\"from\": \"9:00\", \"to\": \"8:00\"}]}",
         "\"feeds\" must"},
        {"city.json", "{\"format_version\": 2, \"service\": \"../a.csv\"}", "\"service\" must be"},
        {"walks.csv", "from,to,minutes\n1,9,5\n", "walks.csv:2: unknown stop '9'"},
        {"walks.csv", "from,to,minutes\n1,2,-5\n", "walks.csv:2: the walking time -5 is negative"},
    };
    for (int i = 0; i < COUNT_OF(faults); i++) {
        const char *town = town_with("city.json", VERSION_2);
        put_file(town, faults[i][0], faults[i][1]);
        Error error;
        assert_null(city_read(town, NULL, NULL, &error));
        assert_contains(error.message, faults[i][2]);
    }
    city_free(read_with_notes(town_with(faults[0][0], faults[0][1]), NULL, 1, "so no one walks"));
    city_free(read_with_notes(town_with(faults[1][0], faults[1][1]), NULL, 1, "ignored 'survey'"));
    city_free(read_with_notes(town_with("city.json", "{\"layover\": \"short\"}"), NULL, 1,
                              "unknown key"));
}

static void a_column_called_source_may_still_be_the_first_stop(void **state) {
    const char *town = town_with("links.csv", "source,target,time\n1,2,4\n2,3,2\n3,4,6\n");
    put_file(town, "city.json", VERSION_2);
    City *city = read_with_notes(town, NULL, 0, NULL);
    assert_null(city->link_sources);
    city_free(city);
}

static void a_city_without_walks_does_not_inherit_those_in_its_folder(void **state) {
    const char *town = town_with("walks.csv", "from,to,minutes\n1,2,5\n");
    assert_status(RUN("generate", "--out", town), 0);
    City *city = read_with_notes(town, NULL, 0, NULL);
    assert_int_equal(city->walk_count, 0);
    assert_contains(file_text(path_in(town, "backup-1/walks.csv")), "1,2,5");
    assert_contains(file_text(path_in(town, "city.json")), "\"format_version\": 1");
    city_free(city);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(walks_sources_and_settings_read_back_as_written),
        cmocka_unit_test(odd_walks_get_a_note),
        cmocka_unit_test(faults_are_errors_in_version_2),
        cmocka_unit_test(a_column_called_source_may_still_be_the_first_stop),
        cmocka_unit_test(a_city_without_walks_does_not_inherit_those_in_its_folder),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
