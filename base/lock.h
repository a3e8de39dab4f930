/* A lock between runs, held on a file of its own. The system lets go of it if the run is killed.
 * On a file system without locks, taking it always succeeds. */
#pragma once

#include "base/error.h"

/* Start from all zeros. */
typedef struct {
    char *path; /* NULL unless it is held */
    int descriptor;
} Lock;

/* Both make the file at `path` and the folders above it, and name `what` in an error. If another
 * run holds the lock, the first waits, and the second fails as bad input. */
bool lock_wait(Lock *lock, const char *path, const char *what, Error *error);
bool lock_try(Lock *lock, const char *path, const char *what, Error *error);

/* Removes the file. Does nothing to a lock that is not held. */
void lock_release(Lock *lock);
