#include <stdlib.h>
#include <string.h>

#include "datasets/import/gis/osm_order.h"
#include "datasets/import/roads/osm_tags.h"
#include "test/support/testing.h"

#define TAG(key, value) "\"" key "\"=>\"" value "\","
#define ONE_WAY TAG("oneway", "yes")

static Feature road(const char *highway, const char *tags) {
    Feature feature = {.fields = {highway}, .shape.dimension = 1};
    feature.fields[ROAD_COLUMN_COUNT - 1] = tags;
    return feature;
}

static void the_most_particular_tag_says_whether_buses_may_pass(void **state) {
    static const struct {
        const char *highway, *tags;
        bool open;
    } cases[] = {
        {"residential", "", true},
        {"residential", TAG("motor_vehicle", "no"), false},
        {"residential", TAG("vehicle", "no"), false},
        {"primary", TAG("bus", "no"), false},
        {"primary", TAG("psv", "no"), false},
        {"primary", TAG("motorcar", "no") TAG("tourist_bus", "no"), true},
        {"primary", TAG("psv", "no") TAG("bus", "yes"), true},
        {"primary", TAG("psv", "yes") TAG("bus", "no"), false},
        {"primary", TAG("motor_vehicle", "no") TAG("psv", "designated"), true},
        {"primary", TAG("access", "no") TAG("motor_vehicle", "yes"), true},
        {"primary", TAG("access", "yes") TAG("vehicle", "private"), false},
        {"unclassified", TAG("motor_vehicle", "agricultural"), false},
        {"busway", TAG("access", "no"), true},
        {"service", TAG("motor_vehicle", "yes"), false},
        {"pedestrian", TAG("bus", "yes"), true},
        {"track_grade3", "", false},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Feature feature = road(cases[i].highway, cases[i].tags);
        if (road_takes_buses(&feature) != cases[i].open)
            fail_msg("%s with %s", cases[i].highway, cases[i].tags);
    }
    Feature closed = road("residential", TAG("vehicle", "no"));
    assert_true(road_takes_walkers(&closed));
}

static void buses_have_one_way_rules_of_their_own(void **state) {
    static const struct {
        const char *tags;
        int direction;
    } cases[] = {
        {"", 0},
        {ONE_WAY, 1},
        {TAG("oneway", "-1"), -1},
        {ONE_WAY TAG("oneway:bus", "no"), 0},
        {ONE_WAY TAG("oneway:psv", "no"), 0},
        {ONE_WAY TAG("oneway:bicycle", "no"), 1},
        {ONE_WAY TAG("oneway:psv", "no") TAG("oneway:bus", "-1"), -1},
        {TAG("oneway", "no") TAG("oneway:bus", "yes"), 1},
        {ONE_WAY TAG("busway", "opposite_lane"), 0},
        {ONE_WAY TAG("busway:left", "opposite_lane"), 0},
        {ONE_WAY TAG("busway", "lane"), 1},
        {ONE_WAY TAG("lanes:psv:backward", "1"), 0},
        {TAG("junction", "circular"), 1},
        {TAG("junction", "circular") TAG("oneway", "no"), 0},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Feature feature = road("primary", cases[i].tags);
        if (road_direction(&feature) != cases[i].direction)
            fail_msg("%s", cases[i].tags);
    }
}

static void nodes_are_moved_before_the_ways(void **state) {
    static const char LATE[] =
        "<osm><node a/><way><nd/></way><!-- <node --><node b><tag/></node><relation/></osm>";
    static const char SORTED[] =
        "<osm><node a/><node b><tag/></node><way><nd/></way><!-- <node --><relation/></osm>";
    assert_true(osm_has_late_nodes(LATE, strlen(LATE)));
    assert_false(osm_has_late_nodes(SORTED, strlen(SORTED)));
    char *sorted = osm_with_nodes_first(LATE, strlen(LATE));
    assert_string_equal(sorted, SORTED);
    free(sorted);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_most_particular_tag_says_whether_buses_may_pass),
        cmocka_unit_test(buses_have_one_way_rules_of_their_own),
        cmocka_unit_test(nodes_are_moved_before_the_ways),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
