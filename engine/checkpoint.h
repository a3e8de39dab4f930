/* Named float matrices and JSON notes, stored as a safetensors file. Its metadata also holds what
 * kind of file it is, the version of that kind, and a CRC-32 of the numbers. */
#pragma once

#include <jansson.h>

#include "base/error.h"

typedef struct {
    const char *name; /* "routeloom-policy" */
    int version;      /* the newest that this program reads, and the one it writes */
} CheckpointKind;

typedef struct {
    unsigned long sum;
    size_t bytes;
} PendingSum;

/* All zeros is an empty one, and free is safe after any failure. */
typedef struct {
    char *path; /* for messages */
    json_t *header;
    char *data;
    size_t size;
    /* A file of release 0.1.0 has a checksum only of its arrays as they were put. If another
     * program has since sorted them, it is checked as they are got, and the last get may fail. */
    PendingSum *pending;
} Checkpoint;

void checkpoint_free(Checkpoint *checkpoint);

/* The matrix is named prefix + name. */
void checkpoint_put(Checkpoint *checkpoint, const char *prefix, const char *name, int rows,
                    int cols, const float *values);

/* Fails unless the matrix is there, of that shape, and finite. Get each once, in the order in which
 * they were put. */
bool checkpoint_get(const Checkpoint *checkpoint, const char *prefix, const char *name, int rows,
                    int cols, float *values, Error *error);

/* Takes over the reference to `note`. */
void checkpoint_put_note(Checkpoint *checkpoint, const char *key, json_t *note);

/* A new reference, or NULL if the note is missing or is not JSON. */
json_t *checkpoint_note(const Checkpoint *checkpoint, const char *key);

bool checkpoint_write(Checkpoint *checkpoint, CheckpointKind kind, const char *path, Error *error);
bool checkpoint_read(Checkpoint *checkpoint, CheckpointKind kind, const char *path, Error *error);

/* From a file's bytes; `path` only names it in messages. */
bool checkpoint_parse(Checkpoint *checkpoint, CheckpointKind kind, const char *path,
                      const char *bytes, size_t size, Error *error);
