/* A safetensors file is a little-endian 64-bit length, a JSON header of that length, and then the
 * arrays' bytes with no gaps. Metadata values have to be strings, so notes are JSON within JSON. */
#include "engine/checkpoint.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "base/file.h"
#include "base/memory.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "numbers are copied as they are");

enum { MAX_HEADER_BYTES = 1 << 20, MAX_FILE_BYTES = 256 << 20, LENGTH_BYTES = 8 };

/* Other programs may put the arrays in another order. Release 0.1.0 knows only the first sum. */
static const char SUM_AS_WRITTEN[] = "crc32", SUM_BY_NAME[] = "crc32_by_name";

void checkpoint_free(Checkpoint *checkpoint) {
    free(checkpoint->path);
    json_decref(checkpoint->header);
    free(checkpoint->data);
    free(checkpoint->pending);
    *checkpoint = (Checkpoint){0};
}

static json_t *header_of(Checkpoint *checkpoint) {
    if (!checkpoint->header)
        checkpoint->header = json_pack("{s:{}}", "__metadata__");
    return checkpoint->header;
}

static void put_text(Checkpoint *checkpoint, const char *key, char *text) {
    json_t *metadata = json_object_get(header_of(checkpoint), "__metadata__");
    json_object_set_new(metadata, key, json_string(text));
    free(text);
}

static const char *get_text(const Checkpoint *checkpoint, const char *key) {
    json_t *text = json_object_get(json_object_get(checkpoint->header, "__metadata__"), key);
    return json_is_string(text) ? json_string_value(text) : "";
}

void checkpoint_put_note(Checkpoint *checkpoint, const char *key, json_t *note) {
    put_text(checkpoint, key, json_dumps(note, JSON_COMPACT));
    json_decref(note);
}

json_t *checkpoint_note(const Checkpoint *checkpoint, const char *key) {
    return json_loads(get_text(checkpoint, key), 0, NULL);
}

void checkpoint_put(Checkpoint *checkpoint, const char *prefix, const char *name, int rows,
                    int cols, const float *values) {
    size_t start = checkpoint->size, bytes = (size_t)rows * cols * sizeof *values;
    checkpoint->size += bytes;
    checkpoint->data = reallocate(checkpoint->data, checkpoint->size, 1);
    memcpy(checkpoint->data + start, values, bytes);
    char *key = format_text("%s%s", prefix, name);
    json_object_set_new(header_of(checkpoint), key,
                        json_pack("{s:s, s:[ii], s:[II]}", "dtype", "F32", "shape", rows, cols,
                                  "data_offsets", (json_int_t)start, (json_int_t)checkpoint->size));
    free(key);
}

static bool check_sum(const Checkpoint *checkpoint, const char *key, unsigned long sum,
                      Error *error) {
    char text[16];
    snprintf(text, sizeof text, "%08x", (unsigned)sum);
    return strcmp(text, get_text(checkpoint, key)) == 0 ||
           fail_at(error, checkpoint->path, 0, "the checkpoint is damaged: its checksum is wrong");
}

static bool add_to_pending(const Checkpoint *checkpoint, const float *values, size_t bytes,
                           Error *error) {
    PendingSum *pending = checkpoint->pending;
    if (!pending)
        return true;
    pending->sum = crc32_z(pending->sum, (const Bytef *)values, bytes);
    pending->bytes += bytes;
    return pending->bytes != checkpoint->size ||
           check_sum(checkpoint, SUM_AS_WRITTEN, pending->sum, error);
}

static bool get_matrix(const Checkpoint *checkpoint, const char *key, int rows, int cols,
                       float *values, Error *error) {
    json_t *entry = json_object_get(checkpoint->header, key);
    if (!entry)
        return fail_at(error, checkpoint->path, 0, "the checkpoint lacks the array '%s'", key);
    const char *type;
    json_int_t has_rows, has_cols, start, end;
    size_t count = (size_t)rows * cols;
    if (json_unpack(entry, "{s:s, s:[II!], s:[II!]}", "dtype", &type, "shape", &has_rows, &has_cols,
                    "data_offsets", &start, &end) != 0 ||
        strcmp(type, "F32") != 0 || has_rows != rows || has_cols != cols || start < 0 ||
        end < start || (size_t)end > checkpoint->size ||
        (size_t)(end - start) != count * sizeof *values)
        return fail_at(error, checkpoint->path, 0, "the array '%s' is not %d x %d floats", key,
                       rows, cols);
    memcpy(values, checkpoint->data + start, count * sizeof *values);
    for (size_t i = 0; i < count; i++)
        if (!isfinite(values[i]))
            return fail_at(error, checkpoint->path, 0, "the array '%s' is not finite", key);
    return add_to_pending(checkpoint, values, count * sizeof *values, error);
}

bool checkpoint_get(const Checkpoint *checkpoint, const char *prefix, const char *name, int rows,
                    int cols, float *values, Error *error) {
    char *key = format_text("%s%s", prefix, name);
    bool ok = get_matrix(checkpoint, key, rows, cols, values, error);
    free(key);
    return ok;
}

static unsigned long sum_as_stored(const Checkpoint *checkpoint) {
    return crc32_z(0, (const Bytef *)checkpoint->data, checkpoint->size);
}

static json_int_t offset_of(const json_t *entry, size_t which) {
    return json_integer_value(json_array_get(json_object_get(entry, "data_offsets"), which));
}

static int compare_names(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* Of the arrays in the order of their names. Sets whether they are stored in that order. */
static unsigned long sum_by_name(const Checkpoint *checkpoint, bool *sorted) {
    const char **names = NEW(const char *, json_object_size(checkpoint->header)), *key;
    size_t count = 0;
    json_t *entry;
    json_object_foreach(checkpoint->header, key, entry) {
        names[count++] = key;
    }
    qsort((void *)names, count, sizeof *names, compare_names);
    unsigned long sum = 0;
    size_t summed = 0; /* bounds the work, if arrays overlap */
    *sorted = true;
    for (size_t i = 0; i < count && summed <= checkpoint->size; i++) {
        entry = json_object_get(checkpoint->header, names[i]);
        json_int_t start = offset_of(entry, 0), end = offset_of(entry, 1);
        if (start < 0 || end <= start)
            continue;
        *sorted = *sorted && (size_t)start == summed;
        sum = crc32_z(sum, (const Bytef *)checkpoint->data + start, (size_t)(end - start));
        summed += (size_t)(end - start);
    }
    *sorted = *sorted && summed == checkpoint->size;
    free((void *)names);
    return sum;
}

bool checkpoint_write(Checkpoint *checkpoint, CheckpointKind kind, const char *path, Error *error) {
    put_text(checkpoint, "kind", format_text("%s", kind.name));
    put_text(checkpoint, "format_version", format_text("%d", kind.version));
    put_text(checkpoint, SUM_AS_WRITTEN, format_text("%08lx", sum_as_stored(checkpoint)));
    put_text(checkpoint, SUM_BY_NAME, format_text("%08lx", sum_by_name(checkpoint, &(bool){0})));
    SafeFile file = {0};
    if (!file_begin(&file, path, error))
        return false;
    char *header = json_dumps(checkpoint->header, JSON_COMPACT);
    uint64_t length = round_up(strlen(header), 8); /* padded with spaces, to align the arrays */
    fwrite(&length, sizeof length, 1, file.stream);
    fprintf(file.stream, "%-*s", (int)length, header);
    fwrite(checkpoint->data, 1, checkpoint->size, file.stream);
    free(header);
    return file_commit(&file, error);
}

static bool check_kind(const Checkpoint *checkpoint, CheckpointKind kind, Error *error) {
    const char *name = get_text(checkpoint, "kind");
    if (strncmp(name, "routeloom-", strlen("routeloom-")) != 0)
        return fail_at(error, checkpoint->path, 0,
                       "a safetensors file, but not a checkpoint that Routeloom wrote");
    if (strcmp(name, kind.name) != 0)
        return fail_at(error, checkpoint->path, 0, "a %.40s file, where a %s file is needed", name,
                       kind.name);
    long version = strtol(get_text(checkpoint, "format_version"), NULL, 10);
    if (version < 1)
        return fail_at(error, checkpoint->path, 0, "the checkpoint has no format version");
    if (version > kind.version)
        return fail_at(error, checkpoint->path, 0,
                       "format version %ld needs a newer Routeloom; this one reads up to %d",
                       version, kind.version);
    return true;
}

static bool check_data(Checkpoint *checkpoint, Error *error) {
    json_int_t promised = 0;
    const char *key;
    json_t *entry;
    json_object_foreach(checkpoint->header, key, entry) {
        json_int_t end = offset_of(entry, 1);
        promised = end > promised ? end : promised;
    }
    if ((size_t)promised > checkpoint->size)
        return fail_at(error, checkpoint->path, 0,
                       "the checkpoint is truncated: %zu bytes are missing",
                       (size_t)promised - checkpoint->size);
    bool sorted;
    unsigned long sum = sum_by_name(checkpoint, &sorted);
    if (*get_text(checkpoint, SUM_BY_NAME))
        return check_sum(checkpoint, SUM_BY_NAME, sum, error);
    Error mismatch;
    if (check_sum(checkpoint, SUM_AS_WRITTEN, sum_as_stored(checkpoint), &mismatch))
        return true;
    if (!sorted)
        return error_check(&mismatch, error);
    checkpoint->pending = NEW(PendingSum, 1);
    return true;
}

bool checkpoint_parse(Checkpoint *checkpoint, CheckpointKind kind, const char *path,
                      const char *bytes, size_t size, Error *error) {
    *checkpoint = (Checkpoint){.path = format_text("%s", path)};
    if (size <= LENGTH_BYTES)
        return fail_at(error, path, 0, "the checkpoint is truncated: it has only %zu bytes", size);
    uint64_t length;
    memcpy(&length, bytes, sizeof length);
    if (bytes[LENGTH_BYTES] != '{' || length > MAX_HEADER_BYTES)
        return fail_at(error, path, 0,
                       "not a checkpoint: it has no safetensors header of at most 1 MB");
    if (length > size - LENGTH_BYTES)
        return fail_at(error, path, 0, "the checkpoint is truncated within its header");
    json_error_t problem;
    checkpoint->header = json_loadb(bytes + LENGTH_BYTES, length, JSON_REJECT_DUPLICATES, &problem);
    if (!checkpoint->header)
        return fail_at(error, path, 0, "the checkpoint's header is damaged: %s", problem.text);
    checkpoint->size = size - LENGTH_BYTES - length;
    checkpoint->data = allocate(checkpoint->size, 1);
    memcpy(checkpoint->data, bytes + LENGTH_BYTES + length, checkpoint->size);
    return check_kind(checkpoint, kind, error) && check_data(checkpoint, error);
}

bool checkpoint_read(Checkpoint *checkpoint, CheckpointKind kind, const char *path, Error *error) {
    *checkpoint = (Checkpoint){0};
    size_t size;
    char *bytes = file_read(path, MAX_FILE_BYTES, &size, error);
    bool ok = bytes && checkpoint_parse(checkpoint, kind, path, bytes, size, error);
    free(bytes);
    return ok;
}
