/* What the fuzz targets share: turning one input into the files that a reader wants. */
#pragma once

#include <stdint.h>
#include <stdlib.h>

#include "base/memory.h"
#include "transit/model/network.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

typedef struct {
    const uint8_t *data;
    size_t size;
} Input;

/* Takes the input up to its next form feed, which is how one input holds several files. */
Input next_part(Input *input);

/* A private folder that is removed at the end, and a lasting path in it. */
const char *input_folder(void);
const char *input_path(const char *name);

/* Writes a file there and returns its path. An empty part leaves no file, and gives NULL. */
const char *put_part(const char *name, Input part);

/* A broken promise counts as a finding, as a crash does. */
void require(bool holds, const char *what);

/* A reader either succeeds or says what is wrong with its input. Returns `ok`. */
bool check_outcome(bool ok, const Error *error);

/* Writes the parts under these names, and reads the folder. */
void read_as_city(Input input, const char *const *names, int count);

/* A lasting city of eight stops, with a street through all but the last. */
const City *street_city(bool awkward_ids);
