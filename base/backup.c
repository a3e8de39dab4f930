#include "base/backup.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"

char *backup_path(const char *folder) {
    for (int number = 1;; number++) {
        char *path = format_text("%s/backup-%d", folder, number);
        if (lstat(path, &(struct stat){0}) != 0)
            return path;
        free(path);
    }
}

static char *make_backup_beside(const char *path, Error *error) {
    const char *slash = strrchr(path, '/');
    char *folder = slash ? format_text("%.*s", (int)(slash - path), path) : format_text(".");
    char *backup = backup_path(folder);
    while (backup && mkdir(backup, 0777) != 0) {
        bool taken = errno == EEXIST || fail_to_write(error, backup, errno); /* by another run */
        free(backup);
        backup = taken ? backup_path(folder) : NULL;
    }
    free(folder);
    return backup;
}

static bool move_all(const char *const *from, char *const *to, int count, Error *error) {
    int moved = 0;
    while (moved < count && (rename(from[moved], to[moved]) == 0 || errno == ENOENT))
        moved++;
    if (moved == count)
        return true;
    fail_to_write(error, to[moved], errno);
    while (moved-- > 0)
        rename(to[moved], from[moved]);
    return false;
}

bool backup_files(const char *const *paths, int count, char **kept, Error *error) {
    bool any = false;
    for (int i = 0; i < count; i++)
        any |= file_exists(paths[i]);
    *kept = any ? make_backup_beside(paths[0], error) : NULL;
    if (!*kept)
        return !any;
    char **targets = NEW(char *, count);
    for (int i = 0; i < count; i++)
        targets[i] = format_text("%s/%s", *kept, basename(paths[i]));
    bool ok = move_all(paths, targets, count, error);
    for (int i = 0; i < count; i++)
        free(targets[i]);
    free(targets);
    if (!ok) {
        rmdir(*kept);
        free(*kept);
        *kept = NULL;
    }
    return ok;
}
