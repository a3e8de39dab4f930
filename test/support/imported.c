#include "test/support/imported.h"

#include <jansson.h>
#include <stdio.h>
#include <string.h>

#include "datasets/formats/city_files.h"

const char *fresh_folder(void) {
    static int count;
    char name[32];
    snprintf(name, sizeof name, "folder%d", ++count);
    return scratch_path(name);
}

const char *path_in(const char *folder, const char *name) {
    char relative[256];
    snprintf(relative, sizeof relative, "%s/%s", strrchr(folder, '/') + 1, name);
    return scratch_path(relative);
}

Imported imported(Run run) {
    assert_status(run, 0);
    json_t *summary = json_loads(run.out, 0, NULL);
    const char *out = json_string_value(json_object_get(summary, "out"));
    assert_non_null(out);
    Imported result = {.run = run, .folder = scratch_path(strrchr(out, '/') + 1)};
    json_decref(summary);
    Notes notes = {0};
    Error error;
    assert_ok(result.city = city_read(result.folder, NULL, &notes, &error), &error);
    assert_int_equal(notes.count, 0);
    return result;
}

void skip_without_gdal(Run run) {
    if (strstr(run.err, "needs GDAL")) {
        puts("skipped: there is no GDAL");
        skip();
    }
}

Imported imported_with_gdal(Run run) {
    skip_without_gdal(run);
    return imported(run);
}

int stop_named(Imported result, const char *id) {
    for (int stop = 0; stop < result.city->stops; stop++)
        if (strcmp(result.city->ids[stop], id) == 0)
            return stop;
    fail_msg("the city has no stop '%s'", id);
    return -1;
}

static size_t pair_at(Imported result, const char *from, const char *to) {
    return city_at(result.city, stop_named(result, from), stop_named(result, to));
}

double link_minutes(Imported result, const char *from, const char *to) {
    Ticks link = result.city->link[pair_at(result, from, to)];
    return link == NO_WAY ? -1 : to_minutes(link);
}

LinkSource link_source(Imported result, const char *from, const char *to) {
    return city_link_source(result.city, stop_named(result, from), stop_named(result, to));
}

double walk_minutes(Imported result, const char *from, const char *to) {
    int a = stop_named(result, from), b = stop_named(result, to);
    for (int i = 0; i < result.city->walk_count; i++) {
        Walk walk = result.city->walks[i];
        if (walk.a == min_int(a, b) && walk.b == max_int(a, b))
            return walk.minutes;
    }
    return -1;
}

double trips_between(Imported result, const char *from, const char *to) {
    return result.city->demand[pair_at(result, from, to)];
}

double tallied(Imported result, const char *what, const char *key) {
    json_t *summary = json_loads(result.run.out, 0, NULL);
    const json_t *tallies = json_object_get(summary, "tallies");
    double figure = 0;
    int found = 0;
    for (size_t i = 0; i < json_array_size(tallies); i++) {
        const json_t *tally = json_array_get(tallies, i);
        if (strstr(json_string_value(json_object_get(tally, "what")), what)) {
            figure = json_number_value(json_object_get(tally, key));
            found++;
        }
    }
    json_decref(summary);
    assert_true(found <= 1);
    return figure;
}
