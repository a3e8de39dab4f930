/* Whole files. A write goes to a temporary file that replaces the target only once it is complete
 * and on disk, so a crash or a full disk never damages what was there. */
#pragma once

#include <stdio.h>

#include "base/memory.h"

typedef struct {
    FILE *stream; /* write here; file_commit notices any failure */
    char *path, *temporary;
    Cleanup *cleanup; /* removes the temporary file if memory runs out */
} SafeFile;

/* Creates the folders above `path` too. Follow with exactly one of commit and abandon. */
bool file_begin(SafeFile *file, const char *path, Error *error);
bool file_commit(SafeFile *file, Error *error);
void file_abandon(SafeFile *file);

bool file_write(const char *path, const void *bytes, size_t size, Error *error);

/* Finds out, before long work starts, whether `path` could be written. */
bool file_check_writable(const char *path, Error *error);

/* The file's bytes and a closing NUL, to be freed. A file of more than `limit` bytes is refused. */
char *file_read(const char *path, size_t limit, size_t *size, Error *error);

bool file_exists(const char *path);

/* Whether two paths lead to one file. */
bool is_same_file(const char *a, const char *b);

/* Fails if something other than a regular file is there. */
bool file_check_target(const char *path, Error *error);

/* Creates the folders above `path`. A failure sets errno. */
bool make_parents(const char *path);

/* `cause` is an errno. A full or failing disk is the machine's fault, and the rest are bad input.
 */
bool fail_to_write(Error *error, const char *path, int cause);
