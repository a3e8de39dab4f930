/* The linker sends the program's changes to the disk here. The one whose number, from 1, is in the
 * variable FAILING_WRITE finds the disk full, and the program says so. DISK_FAULT may hold words:
 * with "lasting" all later ones fail too, with "kill" the program is killed there instead, and with
 * "no-links" the file system has neither kind of link. */
#include <errno.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/types.h>

static bool has_fault(const char *word) {
    const char *words = getenv("DISK_FAULT");
    return words && strstr(words, word);
}

static bool fails(void) {
    static atomic_long made;
    const char *number = getenv("FAILING_WRITE");
    long own = ++made, failing = number ? strtol(number, NULL, 10) : 0;
    if (!failing || own < failing || (own > failing && !has_fault("lasting")))
        return false;
    fputs("a write fails\n", stderr);
    if (has_fault("kill"))
        raise(SIGKILL);
    errno = ENOSPC;
    return true;
}

static bool link_fails(void) {
    if (!has_fault("no-links"))
        return fails();
    errno = EPERM;
    return true;
}

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker's names */
FILE *__real_fopen(const char *path, const char *mode);
int __real_fflush(FILE *stream);
int __real_rename(const char *from, const char *to);
int __real_symlink(const char *target, const char *path);
int __real_linkat(int from_folder, const char *from, int to_folder, const char *to, int flags);
int __real_mkdir(const char *path, mode_t mode);
int __real_unlink(const char *path);
int __real_remove(const char *path);

FILE *__wrap_fopen(const char *path, const char *mode) {
    return *mode != 'r' && fails() ? NULL : __real_fopen(path, mode);
}

int __wrap_fflush(FILE *stream) {
    return stream != stdout && fails() ? EOF : __real_fflush(stream);
}

/* A real one would only slow the tests. */
int __wrap_fsync(int descriptor) {
    return fails() ? -1 : 0;
}

int __wrap_rename(const char *from, const char *to) {
    return fails() ? -1 : __real_rename(from, to);
}

int __wrap_symlink(const char *target, const char *path) {
    return link_fails() ? -1 : __real_symlink(target, path);
}

int __wrap_linkat(int from_folder, const char *from, int to_folder, const char *to, int flags) {
    return link_fails() ? -1 : __real_linkat(from_folder, from, to_folder, to, flags);
}

int __wrap_mkdir(const char *path, mode_t mode) {
    return fails() ? -1 : __real_mkdir(path, mode);
}

int __wrap_unlink(const char *path) {
    return fails() ? -1 : __real_unlink(path);
}

int __wrap_remove(const char *path) {
    return fails() ? -1 : __real_remove(path);
}
/* NOLINTEND(bugprone-reserved-identifier) */
