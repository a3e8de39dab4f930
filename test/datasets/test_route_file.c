#include <stdio.h>
#include <string.h>

#include "datasets/formats/route_file.h"
#include "test/support/program.h"

static const char *const NUMBERS[] = {"1", "2", "3", "4", "5", NULL};
static const char *const WORDS[] = {"Zoo", "Old Town", "A-1", "Mill", "Dock", NULL};
static const char *const AWKWARD[] = {"1", "2", "1-2", "a>b", "x,y", "\"q\"", "#3", "2 1", NULL};

static City *street_of(const char *const *ids) {
    int stops = 0;
    while (ids[stops])
        stops++;
    City *city = city_new(stops);
    city->ids = NEW(char *, stops);
    for (int stop = 0; stop < stops; stop++) {
        city->ids[stop] = strdup(ids[stop]);
        if (stop > 0)
            city_add_link(city, stop - 1, stop, TICKS_PER_MINUTE);
    }
    city->demand[1] = 1;
    assert_true(city_finish(city, &(Error){0}));
    return city;
}

/* The routes with a letter for each stop, in capitals if one-way; or the error. */
static const char *read_back(const char *const *ids, const char *text) {
    static Error result;
    City *city = street_of(ids);
    Network network;
    if (routes_read(&network, scratch_file("r.txt", text), city, NULL, &result)) {
        char *out = result.message;
        for (Route *route = network.routes; route != network_end(&network); route++) {
            for (int i = 0; i < route->length; i++)
                *out++ = (char)((route->one_way ? 'A' : 'a') + route->stops[i]);
            *out++ = ' ';
        }
        out[-1] = '\0';
    }
    network_free(&network);
    city_free(city);
    return result.message;
}

static void every_form_gives_the_same_routes(void **state) {
    static const char *const forms[] = {
        "1-2-3\n5-4",
        "2\n1-2-3\n5-4\n",
        "Plan 2\n2\n1-2-3\n5-4\n",
        "Nikolic (2013) 2 routes\r\n\r\n1 - 2 - 3 \r\n5-4\r\n",
        "# 1-2\n1 2  3\n# between\n5\t4\n",
        "\"Plan, new\",,\n2,,\n1,2,3\n,,\n5,4,\n",
        "Plan;\n\"2\";\n\"1-2-3\";\n5-4;\n",
    };
    for (int i = 0; i < COUNT_OF(forms); i++)
        assert_string_equal(read_back(NUMBERS, forms[i]), "abc ed");
    assert_string_equal(read_back(NUMBERS, "1>2>3\n5-4\n"), "ABC ed");
    assert_string_equal(read_back(NUMBERS, "2\n1-2-1\n4\n"), "aba d");
}

static void ids_may_be_words(void **state) {
    assert_string_equal(read_back(WORDS, "Summer plan\nZoo-Old Town-\"A-1\"\nA-1,Mill\nA-1>Zoo\n"),
                        "abc cd CA");
}

static void a_mistyped_first_route_is_no_title(void **state) {
    static const char *const slips[] = {"1-2-9", "l-2", "98-99", "1-2-3 express", "1-2-", "1–2"};
    for (int i = 0; i < COUNT_OF(slips); i++) {
        char text[64];
        snprintf(text, sizeof text, "%s\n4-5\n", slips[i]);
        assert_contains(read_back(NUMBERS, text), "r.txt:1: ");
    }
    assert_contains(read_back(WORDS, "zoo-mill\nMill-Dock\n"), ":1: unknown stop 'zoo'");
    assert_contains(read_back(WORDS, "zoo mill\nMill Dock\n"), ":1: unknown stop 'zoo'");
}

static void faults_name_their_line_and_cause(void **state) {
    static const char *const faults[][2] = {
        {"\n", "r.txt: there are no routes"},
        {"Plan\n0\n", "r.txt: there are no routes"},
        {"Plan\n3\n1-2\n2-3\n", ":2: the count is 3, but 2 routes follow"},
        {"1\n1-2\n2-3\n", ":1: the count is 1, but 2 routes follow"},
        {"99999999999999999999999\n1-2\n", "but 1 route follows"},
        {"1-2\n1\n2-3\n", ":2: '1' alone is not a route"},
        {"A\n1\n1-2\n\nB\n1\n2-3\n", ":5: a second network begins here"},
        {"1-2\n\n2-7-3\n", ":3: unknown stop '7'"},
        {"1-2\n0-1\n", "numbered from 0"},
        {"1-2\n1-2>3\n", "one kind of separator"},
        {"1-2\n1--2\n", ":2: a stop is missing"},
        {"1-2\n1,,2\n", ":2: a stop is missing"},
        {"1-2\n\"1-2\n", ":2: a quote"},
    };
    for (int i = 0; i < COUNT_OF(faults); i++)
        assert_contains(read_back(NUMBERS, faults[i][0]), faults[i][1]);
    assert_contains(read_back(AWKWARD, "1-2 1\n"), "can be read as two routes");
}

static void awkward_ids_and_titles_read_back(void **state) {
    static const char *const titles[] = {"", "7", "1-2", "two\n1-2", "\"", "#", "Plan"};
    City *city = street_of(AWKWARD);
    Network network = network_new(3, city->stops);
    for (Route *route = network_add(&network); route->length < city->stops; route->length++)
        route->stops[route->length] = (Stop)route->length;
    route_copy(network_add(&network), &(Route){2, true, .stops = (Stop[]){6, 3}});
    route_copy(network_add(&network), &(Route){1, false, .stops = (Stop[]){2}});
    for (int i = 0; i < COUNT_OF(titles); i++) {
        Error error = {0};
        const char *path = scratch_path("written.txt");
        assert_ok(routes_write(&network, path, city, titles[i], &error), &error);
        assert_string_equal(read_back(AWKWARD, file_text(path)), "abcdefgh GD c");
    }
    network_free(&network);
    city_free(city);
}

static void no_line_begins_as_a_formula(void **state) {
    static const char *const ids[] = {"=1+1", "+a", "-b", "@c,d", "'+a", "''+a", "'e", "-2", NULL};
    City *city = street_of(ids);
    Network network = network_new(3 * city->stops, 2);
    for (int stop = 0; stop < city->stops; stop++)
        for (int form = 0; form < 3; form++)
            route_copy(network_add(&network), &(Route){form ? 2 : 1, form == 2,
                                                       .stops = (Stop[]){(Stop)stop, (Stop)!stop}});
    Error error = {0};
    const char *path = scratch_path("written.txt");
    assert_ok(routes_write(&network, path, city, "=title", &error), &error);
    for (const char *line = file_text(path); *line; line = strchr(line, '\n') + 1)
        assert_null(strchr("=+-@", line[*line == '"']));
    assert_string_equal(read_back(ids, file_text(path)),
                        "a ab AB b ba BA c ca CA d da DA e ea EA f fa FA g ga GA h ha HA");
    /* As release 0.1.0 wrote them. */
    assert_string_equal(read_back(ids, "=1+1-+a\n'+a-''+a\n\"-b\">'e\n"), "ab ef CG");
    network_free(&network);
    city_free(city);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_form_gives_the_same_routes),
        cmocka_unit_test(ids_may_be_words),
        cmocka_unit_test(a_mistyped_first_route_is_no_title),
        cmocka_unit_test(faults_name_their_line_and_cause),
        cmocka_unit_test(awkward_ids_and_titles_read_back),
        cmocka_unit_test(no_line_begins_as_a_formula),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
