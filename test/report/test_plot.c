#include <stdio.h>
#include <string.h>

#include "report/plot.h"
#include "test/support/program.h"

static const char *draw(const char *name, int count, const PlotPoint *points) {
    Error error;
    Panel panel = {"Title", 1, &(Series){name, 0, count, points}};
    assert_ok(plot_write(&(Plot){"x", "y", 1, &panel}, scratch_path("plot.svg"), &error), &error);
    return file_text(scratch_path("plot.svg"));
}

static void points_keep_their_proportions_with_y_upwards(void **state) {
    const char *svg =
        draw("a", 3, (PlotPoint[]){{.x = 0, .y = 10}, {.x = 1, .y = 40}, {.x = 4, .y = 50}});
    double x[3], y[3];
    assert_int_equal(sscanf(strstr(svg, "stroke-width='1.5'"), "%*s d='M%lf %lfL%lf %lfL%lf %lf", x,
                            y, x + 1, y + 1, x + 2, y + 2),
                     6);
    assert_close((x[1] - x[0]) / (x[2] - x[0]), 0.25, 1e-3);
    assert_close((y[1] - y[0]) / (y[2] - y[0]), 0.75, 1e-3);
    assert_true(x[2] > x[0] && y[2] < y[0]);
    assert_contains(svg, ">50</text>");
}

static void names_stay_text(void **state) {
    assert_contains(draw("</text><b>&", 0, NULL), ">&#60;/text&#62;&#60;b&#62;&#38;</text>");
}

static void a_single_point_still_has_a_place(void **state) {
    assert_null(strstr(draw("a", 1, &(PlotPoint){.x = 3, .y = 3}), "nan"));
}

static void what_xml_cannot_hold_is_replaced(void **state) {
    static const char *const barred[] = {"\1",
                                         "\x1b",
                                         "\x7f",
                                         "\xff",
                                         "\x80",
                                         "\xc3",
                                         "\xc2\x85",
                                         "\xc0\xaf",
                                         "\xed\xa0\x80",
                                         "\xef\xbf\xbe",
                                         "\xf4\x90\x80\x80"};
    for (int i = 0; i < COUNT_OF(barred); i++) {
        const char *svg = draw(barred[i], 0, NULL);
        assert_contains(svg, ">&#xfffd;");
        for (; *svg; svg++)
            assert_true(*svg == '\n' || (*svg >= ' ' && *svg <= '~'));
    }
    assert_contains(draw("São 東京 🚌", 0, NULL), ">São 東京 🚌</text>");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(points_keep_their_proportions_with_y_upwards),
        cmocka_unit_test(names_stay_text),
        cmocka_unit_test(a_single_point_still_has_a_place),
        cmocka_unit_test(what_xml_cannot_hold_is_replaced),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
