/* The input as a whole file, and then as the header of one, which gets past the length check. */
#include <string.h>

#include "engine/checkpoint.h"
#include "test/fuzz/input.h"

static void parse(const void *bytes, size_t size) {
    Checkpoint file;
    Error error = {0};
    float values[2 * 3];
    CheckpointKind kind = {"routeloom-policy", 1};
    if (check_outcome(checkpoint_parse(&file, kind, "checkpoint", bytes, size, &error), &error)) {
        check_outcome(checkpoint_get(&file, "", "weight", 2, 3, values, &error), &error);
        json_decref(checkpoint_note(&file, "architecture"));
    }
    checkpoint_free(&file);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    parse(data, size);
    uint64_t length = size;
    size_t whole = sizeof length + size + sizeof(float[2 * 3]); /* the numbers are zeros */
    char *bytes = NEW(char, whole);
    memcpy(bytes, &length, sizeof length);
    memcpy(bytes + sizeof length, data, size);
    parse(bytes, whole);
    free(bytes);
    return 0;
}
