#include "base/file.h"
#include "datasets/formats/city_files.h"
#include "datasets/synthetic/dataset.h"
#include "datasets/synthetic/generate.h"
#include "test/support/program.h"

static void every_kind_is_written_with_its_limits(void **state) {
    for (int kind = 0; kind < CITY_KINDS; kind++) {
        const char *name = city_kind_name((CityKind)kind), *out = scratch_path(name);
        Run run = RUN("generate", "--kind", name, "--stops", "20", "--out", out, "--json");
        assert_status(run, 0);
        assert_close(json_figure(run.out, "routes"), 10, 0);

        Error error = {0};
        CityInfo info;
        City *city = city_read(out, &info, NULL, &error);
        assert_ok(city, &error);
        assert_int_equal(city->stops, 20);
        assert_contains(info.name, name);
        assert_memory_equal(&info.limits, (&(Limits){10, 2, 12}), sizeof(Limits));
        city_free(city);
    }
}

static const char *links_for(const char *seed) {
    assert_status(RUN("generate", "--seed", seed, "--out", scratch_path("seeded")), 0);
    return file_text(scratch_path("seeded/links.csv"));
}

static void the_seed_decides_the_city(void **state) {
    const char *first = links_for("7");
    assert_string_not_equal(links_for("8"), first);
    assert_string_equal(links_for("7"), first);
}

static void limits_can_be_set_but_not_to_the_impossible(void **state) {
    const char *out = scratch_path("limited");
    assert_bad_input(RUN("generate", "--out", out, "--routes=2", "--max-stops=3"), "routes");
    assert_false(file_exists(out));
    assert_status(RUN("generate", "--out", out, "--routes=7", "--min-stops=3", "--max-stops=9"), 0);
    const char *json = file_text(scratch_path("limited/city.json"));
    assert_close(json_figure(json, "routes"), 7, 0);
    assert_close(json_figure(json, "min_stops"), 3, 0);
    assert_close(json_figure(json, "max_stops"), 9, 0);
}

static void a_data_set_is_written(void **state) {
    const char *out = scratch_path("cities.gz");
    assert_bad_input(RUN("generate", "--cities=6", "--kind=mst", "--out", out), "for one city");
    assert_status(RUN("generate", "--cities=6", "--stops=12", "--out", out), 0);
    Error error = {0};
    Dataset *dataset = dataset_read(out, &error);
    assert_ok(dataset, &error);
    assert_int_equal(dataset_count(dataset), 6);
    assert_int_equal(dataset_stops(dataset), 12);
    dataset_free(dataset);
}

static void a_file_in_the_way_is_left_alone(void **state) {
    const char *out = scratch_file("taken", "mine");
    assert_bad_input(RUN("generate", "--out", out), "taken: cannot write");
    assert_string_equal(file_text(out), "mine");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kind_is_written_with_its_limits),
        cmocka_unit_test(the_seed_decides_the_city),
        cmocka_unit_test(limits_can_be_set_but_not_to_the_impossible),
        cmocka_unit_test(a_data_set_is_written),
        cmocka_unit_test(a_file_in_the_way_is_left_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
