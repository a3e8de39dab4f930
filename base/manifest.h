/* A folder's record of the files that were written there, by size and checksum. It tells a file
 * that can be made again from one that a user has edited or put there. */
#pragma once

#include "base/listing.h"

#define MANIFEST_FILE ".routeloom-files"

/* Of the contents, such as "1c291ca3 52". Empty if the file cannot be read. */
typedef struct {
    char text[32];
} Fingerprint;

Fingerprint fingerprint_of(const char *folder, const char *name);

/* A manifest is a Listing of lines. One that is missing, or of another version, has none. */
void manifest_read(Listing *manifest, const char *folder);
bool manifest_write(const Listing *manifest, const char *folder, Error *error);

void manifest_add(Listing *manifest, const char *name, Fingerprint print);
bool manifest_has(const Listing *manifest, const char *name, Fingerprint print);

/* Adds the lines of `other` but for those about `names`. */
void manifest_add_others(Listing *manifest, const Listing *other, const Listing *names);
