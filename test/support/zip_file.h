/* Zip archives for tests. */
#pragma once

#include <stddef.h>

typedef struct {
    const char *name;
    const char *text; /* or NULL, to take the file at `path` */
    const char *path;
} ZipMember;

/* ZIP_FILE("a.zip", {"name", .text = "text"}, ...) writes a scratch file and returns its path. */
#define ZIP_FILE(name, ...) zip_file(name, (const ZipMember[]){__VA_ARGS__, {0}})
const char *zip_file(const char *name, const ZipMember *members);
