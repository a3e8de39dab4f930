/* A zip archive that is being read, from a file or from inside another. */
#pragma once

#include "base/error.h"
#include "datasets/import/gtfs/deflate64.h"

/* All zeros is closed. */
typedef struct {
    struct zip *zip;
    ZipData data; /* its bytes are owned */
} Zipped;

/* From its `data`. `path` is for errors, here and below. Follow
 * with zipped_close, even on failure. */
bool zipped_open(Zipped *archive, const char *path, Error *error);
void zipped_close(Zipped *archive);

/* NULL past the last. */
const char *zipped_name(const Zipped *archive, long member);

/* By its name in any case; -1 if there is none. */
long zipped_find(const Zipped *archive, const char *name);

/* To be freed, with room for a NUL after `size` bytes. */
char *zipped_unpack(const Zipped *archive, long member, const char *path, size_t *size,
                    Error *error);
