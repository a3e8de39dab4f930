/* Windows packs large files with Deflate64, which zlib and libzip do not read. libunarr does. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* An archive: a file, or with NULL for that, bytes in memory. */
typedef struct {
    const char *file;
    char *bytes;
    size_t size;
} ZipData;

/* Tries to fill `bytes` with the member of that size and CRC, which the caller then checks. False
 * if libunarr is not there. */
bool deflate64_unpack(const ZipData *archive, uint32_t sum, char *bytes, size_t size);
