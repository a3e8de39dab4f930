#include "base/lock.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"

enum { MOST_MISSES = 8 };

/* The holder before may have removed the file while this run waited for it. */
static bool is_still_named(int descriptor, const char *path) {
    struct stat held, named;
    return fstat(descriptor, &held) == 0 && stat(path, &named) == 0 &&
           held.st_dev == named.st_dev && held.st_ino == named.st_ino;
}

static int open_locked(const char *path, int how, const char *what, Error *error) {
    for (int misses = 0;;) {
        int descriptor = make_parents(path) ? open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666) : -1;
        if (descriptor < 0) {
            /* A run that fails removes the folder that it made. */
            if (errno == ENOENT && ++misses < MOST_MISSES)
                continue;
            fail_to_write(error, what, errno);
            return -1;
        }
        int refusal = flock(descriptor, how) == 0 ? 0 : errno;
        if (refusal != EWOULDBLOCK && refusal != EINTR && is_still_named(descriptor, path))
            return descriptor;
        close(descriptor);
        if (refusal == EWOULDBLOCK) {
            fail_at(error, what, 0, "another run is writing to it; choose another `out`");
            return -1;
        }
    }
}

static bool take(Lock *lock, const char *path, int how, const char *what, Error *error) {
    char *copy = format_text("%s", path);
    int descriptor = open_locked(path, how, what, error);
    if (descriptor < 0) {
        free(copy);
        return false;
    }
    *lock = (Lock){copy, descriptor};
    return true;
}

bool lock_wait(Lock *lock, const char *path, const char *what, Error *error) {
    return take(lock, path, LOCK_EX, what, error);
}

bool lock_try(Lock *lock, const char *path, const char *what, Error *error) {
    return take(lock, path, LOCK_EX | LOCK_NB, what, error);
}

void lock_release(Lock *lock) {
    if (!lock->path)
        return;
    unlink(lock->path);
    close(lock->descriptor);
    free(lock->path);
    *lock = (Lock){0};
}
