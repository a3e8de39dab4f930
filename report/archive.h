/* Zip files, the same byte for byte whenever their members are. */
#pragma once

#include <stddef.h>

#include "base/error.h"

typedef struct {
    const char *name;
    char *bytes;
    size_t size;
} Member;

bool archive_write(const Member *members, int count, const char *path, Error *error);
