#include <glob.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

#include "base/arena.h"
#include "base/file.h"
#include "base/rng.h"
#include "test/support/testing.h"

/* The known answers that Random123 publishes for philox4x32 with 10 rounds. */
static void philox_gives_the_known_answers(void **state) {
    const struct {
        uint32_t counter[4], key[2], answer[4];
    } known[] = {
        {{0}, {0}, {0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8}},
        {{~0U, ~0U, ~0U, ~0U}, {~0U, ~0U}, {0x408f276d, 0x41c83b0e, 0xa20bc7c6, 0x6d5451fd}},
        {{0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344},
         {0xa4093822, 0x299f31d0},
         {0xd16cfe09, 0x94fdcceb, 0x5001e420, 0x24126ea1}},
    };
    for (int i = 0; i < COUNT_OF(known); i++) {
        uint32_t out[4];
        philox(known[i].counter, known[i].key, out);
        assert_memory_equal(out, known[i].answer, sizeof out);
    }
    Rng rng = {0x299f31d0a4093822, 0x0370734413198a2e, 4 * (uint64_t)0x1243f6a88};
    uint32_t block[4];
    philox((uint32_t[]){0x243f6a88, 1, 0x13198a2e, 0x03707344}, known[2].key, block);
    for (int i = 0; i < 4; i++)
        assert_int_equal(rng_next(&rng), block[i]);
}

static void a_fork_depends_on_its_label_and_not_on_the_position(void **state) {
    Rng early = {.seed = 5}, late = {.seed = 5, .position = 99};
    Rng a = rng_fork(early, 1), b = rng_fork(late, 1), c = rng_fork(early, 2);
    assert_int_equal(rng_next(&a), rng_next(&b));
    assert_int_not_equal(a.stream, c.stream);
    assert_int_not_equal(rng_fork(a, 2).stream, rng_fork(c, 1).stream);
}

static void draws_are_in_range_and_even(void **state) {
    enum { DRAWS = 30000 };
    Rng rng = {.seed = 1};
    double uniform = 0, between = 0, below[3] = {0}, weighted[4] = {0}, first[3] = {0};
    for (int i = 0; i < DRAWS; i++) {
        double u = rng_uniform(&rng), b = rng_between(&rng, -2, 6);
        assert_true(u >= 0 && u < 1 && b >= -2 && b < 6);
        uniform += u / DRAWS;
        between += b / DRAWS;
        below[rng_below(&rng, 3)] += 1.0 / DRAWS;
        weighted[rng_weighted(&rng, (double[]){0, 1, 3, 0}, 4)] += 1.0 / DRAWS;
        int items[] = {0, 1, 2};
        rng_shuffle(&rng, items, 3);
        assert_int_equal(1 << items[0] | 1 << items[1] | 1 << items[2], 7);
        first[items[0]] += 1.0 / DRAWS;
    }
    assert_close(uniform, 0.5, 0.01);
    assert_close(between, 2, 0.05);
    for (int i = 0; i < 3; i++) {
        assert_close(below[i], 1 / 3.0, 0.01);
        assert_close(first[i], 1 / 3.0, 0.01);
    }
    assert_close(weighted[0] + weighted[3], 0, 0);
    assert_close(weighted[2], 0.75, 0.01);
    assert_int_equal(rng_weighted(&rng, (double[]){0, 0}, 2), -1);
}

static void arena_memory_is_aligned_and_separate(void **state) {
    const size_t sizes[] = {1, 63, 65, 3 << 20, 3 << 20, 20 << 20, 7};
    char *taken[COUNT_OF(sizes)];
    Arena arena = {0};
    for (int i = 0; i < COUNT_OF(sizes); i++) {
        taken[i] = memset(arena_take(&arena, sizes[i]), i, sizes[i]);
        assert_int_equal((uintptr_t)taken[i] % ALIGNMENT, 0);
    }
    for (int i = 0; i < COUNT_OF(sizes); i++)
        assert_true(taken[i][0] == i && taken[i][sizes[i] - 1] == i);
    arena_free(&arena);
}

static void *obtain_from_stock(void *owner, size_t bytes) {
    int *stock = owner;
    return *stock > 0 ? (--*stock, allocate_aligned(bytes)) : NULL;
}

static void return_to_stock(void *owner, void *memory) {
    ++*(int *)owner;
    free(memory);
}

static void a_rewound_arena_reuses_its_blocks(void **state) {
    int stock = 2;
    Arena arena = {.obtain = obtain_from_stock, .release = return_to_stock, .owner = &stock};
    void *first = arena_take(&arena, 100);
    ArenaMark mark = arena_mark(&arena);
    void *small = arena_take(&arena, 100), *large = arena_take(&arena, 10 << 20);
    assert_non_null(large);
    assert_null(arena_take(&arena, 10 << 20));
    arena_rewind(&arena, mark);
    assert_ptr_equal(arena_take(&arena, 100), small);
    assert_ptr_equal(arena_take(&arena, 10 << 20), large);
    arena_reset(&arena);
    assert_ptr_equal(arena_take(&arena, 1), first);
    arena_free(&arena);
    assert_int_equal(stock, 2);
}

static void check_file(const char *path, const char *expected) {
    Error error;
    size_t size;
    char *text = file_read(path, 100, &size, &error);
    assert_ok(text, &error);
    assert_string_equal(text, expected);
    assert_int_equal(size, strlen(expected));
    free(text);
}

static void check_no_temporary_is_left(void) {
    glob_t found;
    assert_int_equal(glob(scratch_path("*.tmp"), 0, NULL, &found), GLOB_NOMATCH);
}

static void a_file_changes_only_when_committed(void **state) {
    const char *path = scratch_path("kept");
    Error error;
    SafeFile file;
    assert_ok(file_write(path, "old", 3, &error), &error);
    assert_ok(file_begin(&file, path, &error), &error);
    fputs("abandoned", file.stream);
    file_abandon(&file);
    assert_ok(file_begin(&file, path, &error), &error);
    fputs("new", file.stream);
    fflush(file.stream);
    check_file(path, "old");
    assert_ok(file_commit(&file, &error), &error);
    check_file(path, "new");
    check_no_temporary_is_left();
}

static void a_failed_write_leaves_the_old_file(void **state) {
    const char *path = scratch_path("full");
    Error error;
    assert_ok(file_write(path, "old", 3, &error), &error);
    /* A limit on file size stands in for a full disk. */
    struct rlimit usual;
    getrlimit(RLIMIT_FSIZE, &usual);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){4, usual.rlim_max});
    bool written = file_write(path, "too long", 8, &error);
    setrlimit(RLIMIT_FSIZE, &usual);
    assert_false(written);
    assert_int_equal(error.kind, ERROR_SYSTEM);
    check_file(path, "old");
    check_no_temporary_is_left();
}

static void folders_are_made_but_not_overwritten(void **state) {
    const char *path = scratch_path("a/b/file");
    Error error;
    assert_ok(file_check_writable(path, &error), &error);
    assert_false(file_exists(path));
    assert_ok(file_write(path, "", 0, &error), &error);
    check_file(path, "");
    assert_false(file_check_writable(scratch_path("a/b"), &error));
    assert_contains(error.message, "a folder");
    assert_false(file_check_writable(scratch_path("a/b/file/below"), &error));
    assert_int_equal(error.kind, ERROR_INPUT);
}

static void reading_refuses_missing_and_oversized_files(void **state) {
    enum { SIZE = 200000 };
    const char *path = scratch_path("large");
    Error error;
    size_t size;
    assert_null(file_read(path, SIZE, &size, &error));
    assert_contains(error.message, "large: cannot read");
    char *bytes = memset(NEW(char, SIZE), 'x', SIZE);
    assert_ok(file_write(path, bytes, SIZE, &error), &error);
    assert_null(file_read(path, SIZE - 1, &size, &error));
    assert_contains(error.message, "larger than the limit");
    char *read = file_read(path, SIZE, &size, &error);
    assert_ok(read, &error);
    assert_memory_equal(read, bytes, SIZE);
    free(read);
    free(bytes);
}

static void an_error_names_its_place(void **state) {
    Error error;
    assert_false(fail_at(&error, "links.csv", 12, "stop %d is unknown", 7));
    assert_string_equal(error.message, "links.csv:12: stop 7 is unknown");
    assert_int_equal(error.kind, ERROR_INPUT);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(philox_gives_the_known_answers),
        cmocka_unit_test(a_fork_depends_on_its_label_and_not_on_the_position),
        cmocka_unit_test(draws_are_in_range_and_even),
        cmocka_unit_test(arena_memory_is_aligned_and_separate),
        cmocka_unit_test(a_rewound_arena_reuses_its_blocks),
        cmocka_unit_test(a_file_changes_only_when_committed),
        cmocka_unit_test(a_failed_write_leaves_the_old_file),
        cmocka_unit_test(folders_are_made_but_not_overwritten),
        cmocka_unit_test(reading_refuses_missing_and_oversized_files),
        cmocka_unit_test(an_error_names_its_place),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
