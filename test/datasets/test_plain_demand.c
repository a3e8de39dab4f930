/* The quick ways of reading must agree with the full ones. */
#include <stdlib.h>
#include <string.h>

#include "base/rng.h"
#include "datasets/formats/city_files.h"
#include "datasets/formats/number.h"
#include "test/support/program.h"

static void short_numbers_round_as_strtod_does(void **state) {
    Rng rng = {.seed = 1};
    for (int trial = 0; trial < 100000; trial++) {
        char text[24] = "", longer[32];
        int length = 1 + rng_below(&rng, 18), point = rng_below(&rng, 20);
        for (int i = 0; i < length; i++)
            text[i] = (char)(i == point && i ? '.' : '0' + rng_below(&rng, 10));
        snprintf(longer, sizeof longer, "+%s", text);
        Number quick = {0}, full = {0};
        assert_true(number_parse(text, &quick) && number_parse(longer, &full));
        assert_close(quick.value, strtod(text, NULL), 0);
        assert_true(quick.mark == full.mark && quick.may_group == full.may_group);
    }
}

/* A space after each comma keeps rows from the quick way. */
static City *read_rows(Rng rng, const char *comma, Error *error) {
    static const char *const ids[] = {"1", "12", "a b", "'=x", "123", "far", "nowhere", ""};
    static const char *const trips[] = {"7", "0.25", "1e2", "0", "1.200", "-1", "1e16", "x", ""};
    char *text;
    FILE *stream = memory_stream(&text, &(size_t){0});
    fputs("from,to,demand\n", stream);
    for (int row = 0; row < 5; row++) {
        bool odd = rng_below(&rng, 5) == 0;
        int from = rng_below(&rng, odd ? COUNT_OF(ids) : 5), to = rng_below(&rng, 5);
        fprintf(stream, "%s%s%s%s%s\n", ids[from], comma, ids[to], comma,
                trips[rng_below(&rng, odd ? COUNT_OF(trips) : 5)]);
    }
    memory_stream_close(stream);
    scratch_file("city/demand.csv", text);
    free(text);
    return city_read(scratch_path("city"), NULL, NULL, error);
}

static void plain_rows_give_the_same_demand_and_errors(void **state) {
    scratch_file("city/nodes.csv", "id\n1\n12\na b\n'=x\n123\nfar\n");
    scratch_file("city/links.csv", "from,to,time\n1,12,1\n12,a b,1\na b,'=x,1\n'=x,123,1\n");
    int read = 0;
    for (int trial = 0; trial < 150; trial++) {
        Rng rng = {.seed = 2, .stream = (uint64_t)trial};
        Error errors[2] = {0};
        City *quick = read_rows(rng, ",", &errors[0]), *full = read_rows(rng, ", ", &errors[1]);
        assert_string_equal(errors[0].message, errors[1].message);
        if (quick)
            assert_memory_equal(quick->demand, full->demand, 36 * sizeof(double));
        read += quick != NULL;
        city_free(quick);
        city_free(full);
    }
    assert_in_range(read, 30, 120);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(short_numbers_round_as_strtod_does),
        cmocka_unit_test(plain_rows_give_the_same_demand_and_errors),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
