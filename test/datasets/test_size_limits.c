/* Input past a stated limit is refused within caps on memory and time that reading it would break.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zip.h>
#include <zlib.h>

#include "base/file.h"
#include "base/sanitizer.h"
#include "test/support/program.h"
#include "test/support/town.h"

enum { MB = 1 << 20 };

static const char *repeated(const char *name, const char *head, const char *format, int times) {
    const char *path = scratch_file(name, head);
    FILE *stream = fopen(path, "a");
    assert_non_null(stream);
    for (int i = 1; i <= times; i++)
        fprintf(stream, format, i);
    assert_int_equal(fclose(stream), 0);
    return path;
}

static const char *sparse(const char *path, off_t megabytes) {
    assert_int_equal(truncate(path, megabytes * MB), 0);
    return path;
}

static Run score_town(const char *town) {
    return RUN("score", town, scratch_file("r.txt", "1-2-3-4\n"));
}

static Run score_routes(const char *path) {
    return RUN("score", town_with(NULL, NULL), path);
}

static void too_many_stops(void **state) {
    const char *nodes = file_text(repeated("ids", "id\n", "%d\n", 100000));
    assert_bad_input(score_town(town_with("nodes.csv", nodes)), ":5002: there are more stops than");
    repeated("wide/ATravelTimes.txt", "", "%d ", 100000);
    scratch_file("wide/ADemand.txt", "0 1\n");
    assert_bad_input(score_town(scratch_path("wide")), "more stops than the limit of 5000");
}

static void too_much_in_a_route_file(void **state) {
    assert_bad_input(score_routes(repeated("long", "1", "-1", 5000)), "more stops than the limit");
    assert_bad_input(score_routes(repeated("line", "1", "-1", MB)),
                     "longer than the limit of 1 MB");
    assert_bad_input(score_routes(repeated("routes", "", "1-2\n", 5001)), ":5001: there are more");
    assert_bad_input(score_routes(repeated("networks", "", "1\n1-2\n", 10001)),
                     ":20001: there are more networks than the limit of 10000");
    assert_bad_input(score_routes(repeated("lines", "", "1-2\n", 500001)), "more lines than");
}

/* Every route gets the room of its network's longest, so a small file can ask for much. */
static void too_many_stops_over_all_networks(void **state) {
    const char *longest = file_text(repeated("longest", "5000\n1", "-1", 4999));
    const char *network = file_text(repeated("network", longest, "\n1-2", 4999));
    char *text = format_text("%s\n%s\n", network, network);
    assert_bad_input(score_routes(scratch_file("two", text)),
                     ":5002: the networks up to here pass");
    free(text);
}

static void too_large_a_file(void **state) {
    assert_bad_input(score_routes(sparse(scratch_file("huge", "1-2\n"), 1025)), "limit of 1024 MB");
}

/* Gzip files may be joined end to end, so a megabyte is packed only once. */
static void too_much_once_unpacked(void **state) {
    const char *path = scratch_path("packed.gz");
    char *zeros = NEW(char, MB);
    gzFile gzip = gzopen(path, "wb");
    assert_int_equal(gzwrite(gzip, zeros, MB), MB);
    assert_int_equal(gzclose(gzip), Z_OK);
    size_t size;
    char *member = file_read(path, MB, &size, &(Error){0}), *all = NEW(char, 2048 * size);
    for (size_t i = 0; i < 2048; i++)
        memcpy(all + i * size, member, size);
    assert_true(file_write(path, all, 2048 * size, &(Error){0}));
    assert_bad_input(score_routes(path), "unpacks to more than the limit of 1024 MB");
    free(all);
    free(member);
    free(zeros);
}

/* Only the archive's directory says so, and that is all that may be read. */
static void too_much_in_a_zip(void **state) {
    const char *path = scratch_path("feed.zip");
    const char *names[] = {"stop_times.txt", "stops.txt", "routes.txt", "trips.txt",
                           "calendar.txt"};
    zip_t *zip = zip_open(path, ZIP_CREATE, NULL);
    for (int i = 0; i < COUNT_OF(names); i++)
        assert_true(zip_file_add(zip, names[i], zip_source_buffer(zip, "id\n", 3, 0), 0) >= 0);
    assert_int_equal(zip_close(zip), 0);
    size_t size;
    char *bytes = file_read(path, MB, &size, &(Error){0});
    for (char *at = bytes; (at = memmem(at, size - (size_t)(at - bytes), "PK\1\2", 4)); at += 28)
        at[27] = 0x7f; /* the top byte of an entry's unpacked size */
    assert_true(file_write(path, bytes, size, &(Error){0}));
    assert_bad_input(RUN("import", "gtfs", path, "--out", scratch_path("imported")),
                     "unpacks to more than the limit of 1024 MB");
    free(bytes);
}

/* The most that a data set may claim, with nothing behind it, and then more. */
static void too_much_in_a_data_set(void **state) {
    const char *path = scratch_path("cities.gz"), *messages[] = {"truncated", "it claims"};
    for (int i = 0; i < COUNT_OF(messages); i++) {
        const uint32_t header[] = {htole32(1), htole32(i ? 900 : 80), htole32(5000)};
        gzFile gzip = gzopen(path, "wb");
        assert_true(gzputs(gzip, "RLCITIES") > 0 && gzwrite(gzip, header, sizeof header) > 0);
        assert_int_equal(gzclose(gzip), Z_OK);
        assert_bad_input(RUN("train", "--data", path, "--device=cpu", "--threads=1"), messages[i]);
    }
}

static Run plan_with(const char *checkpoint) {
    return RUN("plan", town_with(NULL, NULL), "--method=lc", "--device=cpu", "--threads=1",
               "--checkpoint", checkpoint);
}

static void too_large_a_checkpoint(void **state) {
    const char *path = scratch_file("policy", "\x01\x01\x01\x01\x01\x01\x01\x01{}");
    assert_bad_input(plan_with(path), "no safetensors header of at most 1 MB");
    assert_bad_input(plan_with(sparse(path, 257)), "limit of 256 MB");
}

/* Puts a script in the program's place. Sanitizers and emulators need more than any cap. */
static int cap_the_program(void **state) {
    if (ADDRESS_SANITIZER || getenv("EMULATOR"))
        return 0;
    const char *program = getenv("ROUTELOOM");
    const char *path = scratch_file(
        "capped", "#!/bin/sh\nulimit -v 200000 && ulimit -t 10 && exec \"$UNCAPPED\" \"$@\"\n");
    return !program || chmod(path, 0700) || setenv("UNCAPPED", program, 1) ||
           setenv("ROUTELOOM", path, 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(too_many_stops),
        cmocka_unit_test(too_much_in_a_route_file),
        cmocka_unit_test(too_large_a_file),
        cmocka_unit_test(too_much_once_unpacked),
        cmocka_unit_test(too_much_in_a_zip),
        cmocka_unit_test(too_much_in_a_data_set),
        cmocka_unit_test(too_large_a_checkpoint),
        cmocka_unit_test(too_many_stops_over_all_networks),
    };
    return cmocka_run_group_tests(tests, cap_the_program, NULL);
}
