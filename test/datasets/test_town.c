#include "datasets/synthetic/town.h"
#include "test/support/imported.h"

static void a_town_of_any_size_has_a_service_that_carries_everyone(void **state) {
    for (int stops = 4; stops < 200; stops += stops / 2) {
        char size[16];
        snprintf(size, sizeof size, "%d", stops);
        const char *town = fresh_folder();
        Run made = RUN("generate", "--kind=town", "--stops", size, "--seed", size, "--out", town,
                       "--json");
        assert_status(made, 0);
        assert_close(json_figure(made.out, "stops"), stops, 0);
        Run scored =
            RUN("report", town, path_in(town, "service.csv"), "--out", scratch_path("r.html"));
        assert_string_equal(scored.err, "");
        assert_contains(scored.out, " 0.00% ");
    }
}

static void the_seed_decides_the_town(void **state) {
    const char *towns[] = {fresh_folder(), fresh_folder(), fresh_folder()};
    for (int i = 0; i < COUNT_OF(towns); i++)
        assert_status(
            RUN("generate", "--kind=town", i < 2 ? "--seed=1" : "--seed=2", "--out", towns[i]), 0);
    static const char *const names[] = {"demand.csv", "service.csv", MAP_FILE, CENSUS_FILE};
    for (int i = 0; i < COUNT_OF(names); i++) {
        assert_same_files(path_in(towns[0], names[i]), path_in(towns[1], names[i]));
        assert_string_not_equal(file_text(path_in(towns[0], names[i])),
                                file_text(path_in(towns[2], names[i])));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_town_of_any_size_has_a_service_that_carries_everyone),
        cmocka_unit_test(the_seed_decides_the_town),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
