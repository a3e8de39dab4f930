#include "base/swap.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/backup.h"
#include "base/file.h"

#define OLD SWAP_WORK "/old"
#define CURRENT SWAP_WORK "/current"
#define KEEP SWAP_WORK "/keep"
#define FRESH_LINK SWAP_WORK "/link"

/* By value, so that nothing is allocated while the folder is half changed. One that is too long is
 * left too long for the system, which then refuses it. */
typedef struct {
    char text[PATH_MAX + 2];
} Path;

static Path path_in(const char *folder, const char *part, const char *name) {
    Path path;
    if (snprintf(path.text, sizeof path.text, "%s/%s%s%s", folder, part, *part && *name ? "/" : "",
                 name) < 0)
        *path.text = '\0';
    return path;
}

static bool is_there(const char *path) {
    return lstat(path, &(struct stat){0}) == 0;
}

static bool links_are_unsupported(void) {
    return errno == EPERM || errno == ENOTSUP || errno == ENOSYS || errno == EMLINK;
}

static bool put_link(const char *folder, const char *target, const char *path) {
    Path fresh = path_in(folder, FRESH_LINK, "");
    return symlink(target, fresh.text) == 0 && rename(fresh.text, path) == 0;
}

static bool is_our_link(const char *path) {
    char target[PATH_MAX] = "";
    return readlink(path, target, sizeof target - 1) > 0 && strstr(target, CURRENT "/");
}

/* Or moves it, if it cannot have two. */
static bool give_second_name(const char *path, const char *second) {
    return linkat(AT_FDCWD, path, AT_FDCWD, second, 0) == 0 ||
           (links_are_unsupported() && rename(path, second) == 0);
}

static bool lead_through_current(const char *folder, const char *name, bool linked) {
    Path shown = path_in(folder, "", name), old = path_in(folder, OLD, name);
    if (is_there(shown.text) && !(make_parents(old.text) && give_second_name(shown.text, old.text)))
        return false;
    if (!make_parents(shown.text))
        return false;
    if (!linked)
        return unlink(shown.text) == 0 || errno == ENOENT;
    Path target = path_in(".", CURRENT, name);
    for (const char *slash = strchr(name, '/'); slash; slash = strchr(slash + 1, '/'))
        target = path_in("..", "", target.text);
    return put_link(folder, target.text, shown.text);
}

/* So that after a power cut the renames have not overtaken one another. Not every file system can
 * do this for a folder. */
static void flush_folder(const char *path) {
    int descriptor = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor < 0)
        return;
    fsync(descriptor);
    close(descriptor);
}

bool swap_files(const char *folder, const Listing *names, bool keep, Error *error) {
    Path current = path_in(folder, CURRENT, ""), fresh = path_in(folder, SWAP_NEW, "");
    Path marker = path_in(folder, KEEP, "");
    bool linked = symlink("old", current.text) == 0;
    if ((!linked && !links_are_unsupported()) || (keep && mkdir(marker.text, 0777) != 0))
        return fail_to_write(error, folder, errno);
    for (int i = 0; i < names->count; i++)
        if (!lead_through_current(folder, names->names[i], linked)) {
            int cause = errno;
            Path shown = path_in(folder, "", names->names[i]);
            return fail_to_write(error, shown.text, cause);
        }
    flush_folder(fresh.text);
    flush_folder(folder);
    return (linked ? put_link(folder, "new", current.text)
                   : rename(fresh.text, current.text) == 0) ||
           fail_to_write(error, folder, errno);
}

static bool has_turned(const char *folder) {
    Path current = path_in(folder, CURRENT, "");
    char target[8] = "";
    return readlink(current.text, target, sizeof target - 1) > 0 ? strcmp(target, "new") == 0
                                                                 : is_there(current.text);
}

static bool settle_file(const char *folder, const char *side, const char *name, Error *error) {
    Path shown = path_in(folder, "", name), real = path_in(folder, side, name);
    bool link = is_our_link(shown.text);
    if (!link && is_there(shown.text)) /* settled already, or the user's since a kill */
        return true;
    if (is_there(real.text) ? rename(real.text, shown.text) != 0 : link && unlink(shown.text) != 0)
        return fail_to_write(error, shown.text, errno);
    return true;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    return remove(path);
}

static bool remove_tree(const char *path, Error *error) {
    return !is_there(path) || nftw(path, remove_entry, 8, FTW_DEPTH | FTW_PHYS) == 0 ||
           fail_to_write(error, path, errno);
}

static bool keep_old(const char *folder, char **kept, Error *error) {
    Path old = path_in(folder, OLD, ""), marker = path_in(folder, KEEP, "");
    if (!is_there(marker.text) || !is_there(old.text))
        return true;
    char *backup = backup_path(folder);
    if (rename(old.text, backup) != 0) {
        fail_to_write(error, backup, errno);
        free(backup);
        return false;
    }
    free(*kept);
    *kept = backup;
    return true;
}

/* The old files go before `current` does, or a later run would take them for a swap to undo. */
bool swap_settle(const char *folder, char **kept, Error *error) {
    Path work = path_in(folder, SWAP_WORK, ""), old = path_in(folder, OLD, "");
    Path fresh = path_in(folder, SWAP_NEW, ""), current = path_in(folder, CURRENT, "");
    if (!is_there(work.text))
        return true;
    bool turned = has_turned(folder);
    Listing names = {0};
    bool ok = listing_add_all(&names, old.text, error) &&
              listing_add_all(&names, turned ? current.text : fresh.text, error);
    for (int i = 0; ok && i < names.count; i++)
        ok = settle_file(folder, turned ? CURRENT : OLD, names.names[i], error);
    listing_free(&names);
    return ok && (!turned || keep_old(folder, kept, error)) && remove_tree(old.text, error) &&
           remove_tree(work.text, error);
}
