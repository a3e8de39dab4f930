#include <glob.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "test/support/planning.h"
#include "test/support/program.h"

static const CheckpointKind KIND = {"routeloom-sample", 2};
static const float MATRIX[6] = {1, -2.5f, 0, 1e-20f, 3e20f, 7};

static char *sample_bytes(CheckpointKind kind, const float *values, size_t *size) {
    Error error;
    Checkpoint file = {0};
    checkpoint_put(&file, "a.", "matrix", 2, 3, values);
    checkpoint_put_note(&file, "note", json_pack("{s:i}", "answer", 42));
    assert_ok(checkpoint_write(&file, kind, scratch_path("sample"), &error), &error);
    checkpoint_free(&file);
    return file_read(scratch_path("sample"), 1 << 20, size, &error);
}

/* Parses the bytes and takes the matrix from them. The error's kind is ERROR_NONE on success. */
static Error try_bytes(const char *bytes, size_t size, float values[6]) {
    Error error = {0};
    Checkpoint file;
    if (checkpoint_parse(&file, KIND, "some/file", bytes, size, &error))
        checkpoint_get(&file, "a.", "matrix", 2, 3, values, &error);
    checkpoint_free(&file);
    return error;
}

static void assert_refused(const char *bytes, size_t size, const char *message) {
    Error error = try_bytes(bytes, size, (float[6]){0});
    assert_int_equal(error.kind, ERROR_INPUT);
    assert_contains(error.message, "some/file: ");
    assert_contains(error.message, message);
}

static void the_layout_is_that_of_safetensors(void **state) {
    size_t size;
    char *bytes = sample_bytes(KIND, MATRIX, &size);
    uint64_t length;
    memcpy(&length, bytes, sizeof length);
    assert_int_equal(size, 8 + length + sizeof MATRIX);
    assert_memory_equal(bytes + 8 + length, MATRIX, sizeof MATRIX);
    assert_contains(bytes + 8,
                    "\"a.matrix\":{\"dtype\":\"F32\",\"shape\":[2,3],\"data_offsets\":[0,24]}");
    assert_contains(bytes + 8, "\"note\":\"{\\\"answer\\\":42}\"");
    float values[6];
    assert_int_equal(try_bytes(bytes, size, values).kind, ERROR_NONE);
    assert_memory_equal(values, MATRIX, sizeof MATRIX);
    free(bytes);
}

static void every_truncation_is_called_that(void **state) {
    size_t size;
    char *bytes = sample_bytes(KIND, MATRIX, &size);
    for (size_t kept = 0; kept < size; kept++)
        assert_refused(bytes, kept, "truncated");
    free(bytes);
}

static void no_flipped_bit_changes_the_numbers_silently(void **state) {
    size_t size;
    char *bytes = sample_bytes(KIND, MATRIX, &size);
    for (size_t bit = 0; bit < 8 * size; bit++) {
        float values[6];
        bytes[bit / 8] = (char)(bytes[bit / 8] ^ (1 << bit % 8));
        if (bit / 8 >= size - sizeof MATRIX)
            assert_refused(bytes, size, "checksum");
        else if (try_bytes(bytes, size, values).kind == ERROR_NONE)
            assert_memory_equal(values, MATRIX, sizeof MATRIX);
        bytes[bit / 8] = (char)(bytes[bit / 8] ^ (1 << bit % 8));
    }
    free(bytes);
}

static void other_files_are_refused_for_what_they_are(void **state) {
    const struct {
        CheckpointKind kind;
        float first;
        const char *message;
    } cases[] = {
        {{"routeloom-sample", 3}, 0, "version 3 needs a newer Routeloom"},
        {{"routeloom-other", 1},
         0,
         "a routeloom-other file, where a routeloom-sample file is needed"},
        {{"pt", 1}, 0, "not a checkpoint that Routeloom wrote"},
        {KIND, NAN, "'a.matrix' is not finite"},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        size_t size;
        char *bytes = sample_bytes(cases[i].kind, (float[6]){cases[i].first}, &size);
        assert_refused(bytes, size, cases[i].message);
        free(bytes);
    }
    const char text[] = "from,to,demand\n1,2,400\n";
    assert_refused(text, sizeof text, "not a checkpoint");
}

static void an_older_version_still_opens(void **state) {
    size_t size;
    char *bytes = sample_bytes((CheckpointKind){KIND.name, 1}, MATRIX, &size);
    assert_int_equal(try_bytes(bytes, size, (float[6]){0}).kind, ERROR_NONE);
    free(bytes);
}

static void every_committed_policy_opens(void **state) {
    glob_t found;
    assert_int_equal(glob("checkpoints/*.safetensors", 0, NULL, &found), 0);
    Device device = test_device(NULL, 1);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        Error error;
        Policy policy;
        assert_ok(policy_load(&policy, device.workers[0], found.gl_pathv[i], &error), &error);
    }
    device_close(&device);
    globfree(&found);
}

static void a_normaliser_standardises_and_leaves_constants_unscaled(void **state) {
    Normaliser normaliser = normaliser_new(2);
    Statistics statistics = {0};
    for (int i = 0; i < 4; i++)
        normalise(&normaliser, &statistics, 0, 2, (float[]){i % 2 ? 14 : 6, 0.1f});
    normaliser_fit(&normaliser, &statistics);
    float values[] = {18, 3.1f};
    normalise(&normaliser, NULL, 0, 2, values);
    assert_close(values[0], 2, 1e-6);
    assert_close(values[1], 3, 1e-6);
}

static int compare_names(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* As the safetensors library saves a file: with its metadata, and its arrays sorted by name. */
static const char *saved_again(const char *path, bool damage) {
    Error error;
    size_t size, count = 0, stored = 0;
    uint64_t length;
    char *bytes = file_read(path, 1 << 24, &size, &error), *data = NEW(char, size);
    memcpy(&length, bytes, sizeof length);
    json_t *header = json_loadb(bytes + 8, length, 0, NULL), *entry;
    const char **names = NEW(const char *, json_object_size(header)), *key;
    json_object_foreach(header, key, entry) {
        names[count] = key;
        count += strcmp(key, "__metadata__") != 0;
    }
    qsort((void *)names, count, sizeof *names, compare_names);
    for (size_t i = 0; i < count; i++) {
        json_int_t start, end;
        entry = json_object_get(header, names[i]);
        json_unpack(entry, "{s:[II]}", "data_offsets", &start, &end);
        memcpy(data + stored, bytes + 8 + length + start, (size_t)(end - start));
        json_object_set_new(
            entry, "data_offsets",
            json_pack("[II]", (json_int_t)stored, (json_int_t)stored + end - start));
        stored += (size_t)(end - start);
    }
    assert_memory_not_equal(data, bytes + 8 + length, stored);
    data[0] = (char)(data[0] ^ damage);
    char *text = json_dumps(header, JSON_COMPACT);
    length = strlen(text);
    SafeFile file = {0};
    assert_ok(file_begin(&file, scratch_path("again.state"), &error), &error);
    fwrite(&length, sizeof length, 1, file.stream);
    fputs(text, file.stream);
    fwrite(data, 1, stored, file.stream);
    assert_ok(file_commit(&file, &error), &error);
    json_decref(header);
    free((void *)names);
    free(text);
    free(data);
    free(bytes);
    return scratch_path("again.state");
}

static void the_order_of_the_arrays_does_not_matter(void **state) {
    Error error;
    Device device = test_device(NULL, 1);
    Worker *worker = device.workers[0];
    Policy policy, again;
    Checkpoint file = {0};
    const char *paths[] = {"test/compat/0.1.0/stored/paper.safetensors", scratch_path("fresh")};
    assert_ok(policy_load(&policy, worker, paths[0], &error), &error);
    policy_store(&policy, worker, &file);
    assert_ok(checkpoint_write(&file, POLICY_FILE, paths[1], &error), &error);
    for (int i = 0; i < COUNT_OF(paths); i++) {
        Checkpoint stored = {0};
        assert_ok(policy_load(&again, worker, saved_again(paths[i], false), &error), &error);
        policy_store(&again, worker, &stored);
        assert_memory_equal(stored.data, file.data, file.size);
        checkpoint_free(&stored);
        assert_false(policy_load(&again, worker, saved_again(paths[i], true), &error));
        assert_contains(error.message, "its checksum is wrong");
    }
    checkpoint_free(&file);
    device_close(&device);
}

static void a_sorted_training_state_of_the_first_release_resumes(void **state) {
    saved_again("test/compat/0.1.0/stored/paper.state", false);
    assert_status(RUN("train", "--data", "test/compat/0.1.0/stored/cities.gz", "--epochs", "2",
                      "--recipe", "paper", "--batch-size", "5", "--seed", "1", "--resume",
                      "--device", "cpu", "--out", scratch_path("again.safetensors")),
                  0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_layout_is_that_of_safetensors),
        cmocka_unit_test(every_truncation_is_called_that),
        cmocka_unit_test(no_flipped_bit_changes_the_numbers_silently),
        cmocka_unit_test(other_files_are_refused_for_what_they_are),
        cmocka_unit_test(an_older_version_still_opens),
        cmocka_unit_test(every_committed_policy_opens),
        cmocka_unit_test(a_normaliser_standardises_and_leaves_constants_unscaled),
        cmocka_unit_test(the_order_of_the_arrays_does_not_matter),
        cmocka_unit_test(a_sorted_training_state_of_the_first_release_resumes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
