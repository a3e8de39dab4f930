#include "test/support/testing.h"

#include <ftw.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"

void check_close(double actual, double expected, double tolerance, const char *what,
                 const char *file, int line) {
    if (actual == expected || fabs(actual - expected) <= tolerance)
        return;
    print_error("%s is %.9g, not %.9g within %.3g\n", what, actual, expected, tolerance);
    _fail(file, line);
}

void check_contains(const char *text, const char *part, const char *file, int line) {
    if (strstr(text, part))
        return;
    print_error("\"%s\" is not in \"%s\"\n", part, text);
    _fail(file, line);
}

void assert_same_files(const char *a, const char *b) {
    Error error;
    size_t sizes[2] = {0};
    char *first = file_read(a, 1 << 24, &sizes[0], &error);
    char *second = file_read(b, 1 << 24, &sizes[1], &error);
    assert_ok(first && second, &error);
    assert_int_equal(sizes[0], sizes[1]);
    assert_memory_equal(first, second, sizes[0]);
    free(first);
    free(second);
}

static const char *lasting_path(const char *folder, const char *name) {
    static char **paths;
    static size_t count;
    paths = reallocate(paths, count + 1, sizeof *paths);
    return paths[count++] = format_text("%s/%s", folder, name);
}

const char *data_path(const char *name) {
    const char *folder = getenv("DATA");
    const char *path = folder && *folder ? lasting_path(folder, name) : "";
    if (!file_exists(path)) {
        print_message("skipped: needs the public data; set DATA to its folder\n");
        skip();
    }
    return path;
}

static char *scratch_folder;

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk) {
    return remove(path);
}

static void remove_scratch(void) {
    nftw(scratch_folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

const char *scratch_path(const char *name) {
    if (!scratch_folder) {
        const char *base = getenv("TMPDIR");
        scratch_folder = format_text("%s/routeloom-test-XXXXXX", base ? base : "/tmp");
        assert_non_null(mkdtemp(scratch_folder));
        atexit(remove_scratch);
    }
    return lasting_path(scratch_folder, name);
}
