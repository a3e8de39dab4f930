/* Feeds with faults, on a line P-Q-R-S-T whose stops are 1,112 m and 4 minutes apart. */
#include <stdlib.h>
#include <string.h>

#include "test/support/feed.h"
#include "test/support/imported.h"

#define PLACES(p, r, s, t)                                                                         \
    "stop_id,stop_name,stop_lat,stop_lon,parent_station\nP,Pier," p "\nQ,Quay,0,10.01\nR,Rise," r  \
    "\nS,Spa," s "\nT,Tor," t "\n"
#define SOUND PLACES("0,10", "0,10.02", "0,10.03", "0,10.04")
#define BACK "back,1,T,9:00,\nback,2,S,9:04,\nback,3,R,9:08,\nback,4,Q,9:12,\nback,5,P,9:16,\n"
#define OUT(r, s, t)                                                                               \
    TIMES_HEADER "out,1,P,8:00,\nout,2,Q,8:04,\nout,3,R," r "\nout,4,S," s "\nout,5,T," t "\n" BACK
#define ON_TIME OUT("8:08,", "8:12,", "8:16,")

static Imported line_with(const char *stops, const char *times) {
    return imported(IMPORT("gtfs", FEED("stops.txt", stops, "stop_times.txt", times)));
}

/* Frees the city. */
static void assert_sound(Imported result) {
    static const char *const ids[] = {"P", "Q", "R", "S", "T"};
    assert_int_equal(result.city->stops, 5);
    for (int i = 1; i < COUNT_OF(ids); i++)
        assert_close(link_minutes(result, ids[i - 1], ids[i]), 4, 0.001);
    city_free(result.city);
}

static void a_sound_feed_gets_no_warning(void **state) {
    Imported result = line_with(SOUND, ON_TIME);
    assert_string_equal(result.run.err, "");
    assert_sound(result);
}

static void misplaced_stops_are_named_and_moved_onto_their_line(void **state) {
    static const struct {
        const char *stops, *id;
        double longitude;
        int moved;
    } cases[] = {
        {PLACES("0,10", "0.00001,0.00003", "0,10.03", "0,10.04"), "R", 10.02, 1},
        {PLACES("0,10", "10.02,0", "0,10.03", "0,10.04"), "R", 10.02, 1},   /* swapped */
        {PLACES("0,10", "0.3,10.02", "0,10.03", "0,10.04"), "R", 10.02, 1}, /* a slip of 33 km */
        {PLACES("0,10", "1,1", "1,1.001", "0,10.04"), "S", 10.03, 2},
        {PLACES("0,-10", "0,10.02", "0,10.03", "0,10.04"), "P", 10, 1},
        {PLACES("0,10", "0,10.02", "0,10.03", "0,100.4"), "T", 10.04, 1},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Imported result = line_with(cases[i].stops, ON_TIME);
        char *named = format_text("stop '%s' (", cases[i].id);
        assert_contains(result.run.err, named);
        assert_contains(result.run.out, named);
        free(named);
        Point place = result.city->positions[stop_named(result, cases[i].id)];
        assert_close(place.x, cases[i].longitude, 0.003);
        assert_close(place.y, 0, 1e-6);
        assert_close(tallied(result, "misplaced", "count"), cases[i].moved, 0);
        assert_sound(result);
    }
}

static void impossible_times_take_the_pace_of_their_trip(void **state) {
    Imported result = line_with(SOUND, OUT("8:08,", "8:12,", "18:16,"));
    assert_contains(result.run.err, "604 min for the 1.1 km from stop 'S' to 'T'");
    assert_sound(result);

    /* 11 km in a minute, on the way to the next stop: the time is wrong, and not the place. */
    result =
        line_with(PLACES("0,10", "0,10.11", "0,10.12", "0,10.13"), TIMES_HEADER
                  "out,1,P,8:00,\nout,2,Q,8:04,\nout,3,R,8:05,\nout,4,S,8:09,\nout,5,T,8:13,\n");
    assert_contains(result.run.err, "1 min for the 11.1 km from stop 'Q' to 'R'");
    assert_close(tallied(result, "misplaced", "count"), 0, 0);
    assert_close(link_minutes(result, "Q", "R"), 40, 0.01);
    assert_close(link_minutes(result, "R", "S"), 4, 0.001);
    city_free(result.city);
}

static void a_wait_on_the_way_is_no_part_of_a_link(void **state) {
    assert_sound(line_with(SOUND, OUT("8:08,8:20", "8:24,", "8:28,")));
    assert_sound(line_with(SOUND, OUT("8:48,8:48", "8:52,", "8:56,")));
}

static void a_station_does_not_join_distant_stops(void **state) {
    static const char *const stations[] = {
        PLACES("0,10", "0,10.02", "0,10.03,R", "0,10.04,R"),
        PLACES("0,10,X", "0,10.02", "0,10.03", "0,10.04,X") "X,All,1,1\n",
    };
    for (int i = 0; i < COUNT_OF(stations); i++) {
        Imported result = line_with(stations[i], ON_TIME);
        assert_contains(result.run.err, "stop 'T' (Tor) is ");
        assert_close(tallied(result, "distant station", "count"), 2, 0);
        assert_sound(result);
    }
}

static void stray_quotes_are_text(void **state) {
    static const char *const names[][2] = {
        {"\"The \"Old\" Mill\"", "The \"Old\" Mill"},
        {"\"The \"Old\" Mill, top\"", "The \"Old\" Mill, top"},
        {"12\" Pipe", "12\" Pipe"},
        {"\"Open", "\"Open"},
        {"\"Mill\" Lane", "\"Mill\" Lane"},
        {"\"Two\nlines\"", "Two\nlines"},
    };
    for (int i = 0; i < COUNT_OF(names); i++) {
        char *stops = format_text("stop_id,stop_name,stop_lat,stop_lon\nP,%s,0,10\nQ,Quay,0,10.01\n"
                                  "R,\"Rise, top\",0,10.02\nS,Spa,0,10.03\nT,Tor,0,10.04\n",
                                  names[i][0]);
        Imported result = line_with(stops, ON_TIME);
        free(stops);
        assert_string_equal(result.city->names[0], names[i][1]);
        assert_string_equal(result.city->names[2], "Rise, top");
        assert_int_equal(strstr(result.run.err, "stops.txt:2: a quote") != NULL,
                         !strchr(names[i][0], '\n'));
        assert_sound(result);
    }
}

static void one_bad_row_is_skipped_with_its_line_and_cause(void **state) {
    static const char *const faults[][3] = {
        {"stops.txt", SOUND "F,,95,10\n",
         "stops.txt:7: skipped 1 row that cannot be read; here latitude 95"},
        {"stops.txt", SOUND ",,1,10\n", "here the stop's id is missing"},
        {"stops.txt", SOUND "F,Mill, top,1,10,,\nG,a,b,c,d,e\n", "stops.txt:7: skipped 2 rows"},
        {"routes.txt", ROUTES "x,coach\n", "here the route_type 'coach'"},
        {"stop_times.txt", ON_TIME "out,30,T,8h20,\n", "here '8h20' is not a time"},
        {"stop_times.txt", ON_TIME "out,-1,T,,\n", "here the stop_sequence '-1'"},
        {"calendar.txt", CALENDAR "x,1,1,1,1,1,0,0,1/2/2001,20010131\n", "calendar.txt:3: skipped"},
        {"frequencies.txt", "trip_id,start_time,end_time,headway_secs\nout,8:00,8:00,0\n",
         "frequencies.txt:2: the headway_secs is 0"},
    };
    for (int i = 0; i < COUNT_OF(faults); i++) {
        Imported result = imported(IMPORT("gtfs", FEED("stops.txt", SOUND, "stop_times.txt",
                                                       ON_TIME, faults[i][0], faults[i][1])));
        assert_contains(result.run.err, faults[i][2]);
        assert_contains(result.run.out, "took the 2 departures");
        assert_sound(result);
    }
}

static void a_column_that_is_nearly_known_gets_a_note(void **state) {
    Imported result = imported(
        IMPORT("gtfs", FEED("routes.txt", "route_id,route_type,route_shortnam\nbus,3,7\n")));
    assert_contains(result.run.err, "the column 'route_shortnam' is not read");
    city_free(result.city);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_sound_feed_gets_no_warning),
        cmocka_unit_test(misplaced_stops_are_named_and_moved_onto_their_line),
        cmocka_unit_test(impossible_times_take_the_pace_of_their_trip),
        cmocka_unit_test(a_wait_on_the_way_is_no_part_of_a_link),
        cmocka_unit_test(a_station_does_not_join_distant_stops),
        cmocka_unit_test(stray_quotes_are_text),
        cmocka_unit_test(one_bad_row_is_skipped_with_its_line_and_cause),
        cmocka_unit_test(a_column_that_is_nearly_known_gets_a_note),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
