#include <limits.h>
#include <math.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "base/file.h"
#include "datasets/synthetic/dataset.h"
#include "datasets/synthetic/generate.h"
#include "test/support/testing.h"

/* Five cities of nine stops. Never write it anew: it stands for the files that users have. */
#define VERSION_1_FILE "test/fixtures/cities-v1.gz"

/* Offsets in its uncompressed bytes; the last four are of the first city. */
enum {
    VERSION_AT = 8,
    COUNT_AT = 12,
    STOPS_AT = 16,
    LINK_COUNT_AT = 20,
    SPOTS_AT = 22,
    LINKS_AT = SPOTS_AT + 9 * 4,
    TRIPS_AT = LINKS_AT + 36 * 4,
    FILE_BYTES = 20 + 5 * 254,
};

static Dataset *generated(int cities, int stops, uint64_t seed) {
    Error error;
    Dataset *dataset = dataset_generate(cities, stops, seed, &error);
    assert_ok(dataset, &error);
    return dataset;
}

static Dataset *opened(const char *path) {
    Error error;
    Dataset *dataset = dataset_read(path, &error);
    assert_ok(dataset, &error);
    return dataset;
}

/* Frees both. */
static void check_same_city(City *a, City *b) {
    size_t stops = (size_t)a->stops;
    assert_int_equal(a->stops, b->stops);
    assert_memory_equal(a->positions, b->positions, stops * sizeof *a->positions);
    assert_memory_equal(a->link, b->link, stops * stops * sizeof *a->link);
    assert_memory_equal(a->demand, b->demand, stops * stops * sizeof *a->demand);
    city_free(a);
    city_free(b);
}

static void a_city_depends_only_on_the_seed_and_its_index(void **state) {
    omp_set_num_threads(3);
    Dataset *threaded = generated(200, 20, 5);
    omp_set_num_threads(1);
    Dataset *serial = generated(200, 20, 5), *other = generated(200, 20, 6);
    assert_int_equal(dataset_checksum(threaded), dataset_checksum(serial));
    assert_int_not_equal(dataset_checksum(other), dataset_checksum(serial));
    for (int i = 0; i < 10; i++) {
        Rng rng = rng_fork((Rng){.seed = 5}, (uint64_t)i);
        check_same_city(dataset_city(threaded, i, NO_AUGMENTATION),
                        generate_city(i % CITY_KINDS, 20, rng, &(Error){0}));
    }
    dataset_free(threaded);
    dataset_free(serial);
    dataset_free(other);
}

static void a_written_data_set_reads_back(void **state) {
    const char *path = scratch_path("new/cities.gz");
    Dataset *written = generated(300, 23, 1);
    Error error;
    assert_ok(dataset_write(written, path, &error), &error);
    Dataset *read = opened(path);
    assert_int_equal(dataset_count(read), 300);
    assert_int_equal(dataset_stops(read), 23);
    assert_int_equal(dataset_checksum(read), dataset_checksum(written));
    for (int i = 0; i < 300; i++)
        check_same_city(dataset_city(read, i, NO_AUGMENTATION),
                        dataset_city(written, i, NO_AUGMENTATION));
    assert_false(dataset_write(written, scratch_path("new"), &error));
    dataset_free(read);
    dataset_free(written);
}

static void version_1_still_opens(void **state) {
    Dataset *dataset = opened(VERSION_1_FILE);
    assert_int_equal(dataset_count(dataset), 5);
    assert_int_equal(dataset_checksum(dataset), 0xdc737a3f);
    City *city = dataset_city(dataset, 0, NO_AUGMENTATION);
    assert_int_equal(city->first_neighbour[9], 2 * 13);
    assert_close(city->positions[0].x, 24109.5, 0);
    assert_close(city->positions[0].y, 15084.5, 0);
    assert_close(to_minutes(city->link[city_at(city, 0, 3)]), hypot(3327.5, 5020) / 900, 1e-6);
    assert_close(city->demand[city_at(city, 2, 0)], 294, 0);
    city_free(city);
    dataset_free(dataset);
}

static void augmentation_scales_turns_and_mirrors(void **state) {
    Dataset *dataset = generated(CITY_KINDS, 20, 1);
    for (int i = 0; i < CITY_KINDS; i++) {
        Augmentation change = {.size = 0.5, .demand = 1.25, .angle = M_PI / 2, .mirror = i % 2};
        City *plain = dataset_city(dataset, i, NO_AUGMENTATION);
        City *changed = dataset_city(dataset, i, change);
        for (int stop = 0; stop < 20; stop++) {
            Point was = plain->metres[stop], is = changed->metres[stop];
            assert_close(is.x, -0.5 * was.y, 0.01);
            assert_close(is.y, 0.5 * (change.mirror ? -was.x : was.x), 0.01);
        }
        for (int at = 0; at < 20 * 20; at++) {
            assert_close(to_minutes(changed->drive[at]), 0.5 * to_minutes(plain->drive[at]), 1e-4);
            assert_close(changed->demand[at], 1.25 * plain->demand[at], 0);
        }
        city_free(plain);
        city_free(changed);
    }
    dataset_free(dataset);
}

static void augmentations_span_their_ranges(void **state) {
    const double ranges[][2] = {{0.4, 1.6}, {0.8, 1.2}, {0, 2 * M_PI}, {0, 1}};
    for (int i = 0; i < COUNT_OF(ranges); i++) {
        Rng rng = {.seed = 1};
        double least = INFINITY, most = -INFINITY;
        for (int draw = 0; draw < 5000; draw++) {
            Augmentation drawn = augmentation_draw(&rng);
            double value = (double[]){drawn.size, drawn.demand, drawn.angle, drawn.mirror}[i];
            least = fmin(least, value);
            most = fmax(most, value);
        }
        assert_close(least, ranges[i][0], 0.01);
        assert_close(most, ranges[i][1], 0.01);
    }
}

static void check_refused(const char *path, const char *message) {
    Error error;
    assert_null(dataset_read(path, &error));
    assert_int_equal(error.kind, ERROR_INPUT);
    assert_contains(error.message, path);
    assert_contains(error.message, message);
}

/* A sound gzip file: the fixture's content, with `count` bytes set to `value`. */
static const char *edited(int at, int count, int value) {
    unsigned char bytes[FILE_BYTES];
    gzFile file = gzopen(VERSION_1_FILE, "rb");
    assert_int_equal(gzread(file, bytes, sizeof bytes), sizeof bytes);
    gzclose(file);
    memset(bytes + at, value, (size_t)count);
    const char *path = scratch_path("edited.gz");
    file = gzopen(path, "wb");
    gzwrite(file, bytes, sizeof bytes);
    assert_int_equal(gzclose(file), Z_OK);
    return path;
}

static void bad_content_is_refused(void **state) {
    check_refused(edited(0, 1, 'X'), "not a Routeloom data set");
    check_refused(edited(VERSION_AT, 1, 2), "a newer Routeloom");
    check_refused(edited(COUNT_AT, 4, 0xff), "claims 4294967295 cities");
    check_refused(edited(COUNT_AT, 1, 0), "claims 0 cities");
    check_refused(edited(STOPS_AT, 1, 3), "of 3 stops");
    check_refused(edited(STOPS_AT, 4, 0xff), "of 4294967295 stops");
    check_refused(edited(COUNT_AT + 2, 1, 0x70), "truncated");
    check_refused(edited(COUNT_AT, 1, 4), "more follows");
    check_refused(edited(LINK_COUNT_AT, 1, 37), "too many links");
    check_refused(edited(LINK_COUNT_AT, 1, 7), "do not connect");
    check_refused(edited(LINKS_AT, 1, 9), "does not join two");
    check_refused(edited(TRIPS_AT, 36 * 2, 0), "city 1 is damaged: it has no demand");
}

static void a_city_on_a_single_spot_still_works(void **state) {
    Dataset *dataset = opened(edited(SPOTS_AT, 9 * 4, 0));
    City *city = dataset_city(dataset, 0, (Augmentation){.size = 0.4, .demand = 0.8});
    assert_true(city->longest_drive > 0 && isfinite(city->metres[0].x));
    city_free(city);
    dataset_free(dataset);
}

static void missing_foreign_cut_and_damaged_files_are_refused(void **state) {
    const char *path = scratch_path("bad.gz");
    Error error;
    check_refused(path, "cannot read");
    check_refused(scratch_path(""), "cannot read");
    check_refused("Makefile", "not a Routeloom data set");
    size_t size;
    char *bytes = file_read(VERSION_1_FILE, 1 << 20, &size, &error);
    assert_ok(bytes, &error);
    const size_t cuts[] = {0, 5, 30, size / 2, size - 8, size - 1};
    for (int i = 0; i < COUNT_OF(cuts); i++) {
        assert_ok(file_write(path, bytes, cuts[i], &error), &error);
        check_refused(path, cuts[i] ? "truncated" : "not a Routeloom data set");
    }
    bytes[size - 6] ^= 1; /* in gzip's CRC */
    assert_ok(file_write(path, bytes, size, &error), &error);
    check_refused(path, "damaged");
    free(bytes);
}

static void absurd_sizes_are_not_generated(void **state) {
    Error error;
    assert_null(dataset_generate(10, 3, 1, &error));
    assert_contains(error.message, "`stops`");
    assert_null(dataset_generate(0, 20, 1, &error));
    assert_null(dataset_generate(INT_MAX, 20, 1, &error));
    assert_contains(error.message, "`cities`");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_city_depends_only_on_the_seed_and_its_index),
        cmocka_unit_test(a_written_data_set_reads_back),
        cmocka_unit_test(version_1_still_opens),
        cmocka_unit_test(augmentation_scales_turns_and_mirrors),
        cmocka_unit_test(augmentations_span_their_ranges),
        cmocka_unit_test(bad_content_is_refused),
        cmocka_unit_test(a_city_on_a_single_spot_still_works),
        cmocka_unit_test(missing_foreign_cut_and_damaged_files_are_refused),
        cmocka_unit_test(absurd_sizes_are_not_generated),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
