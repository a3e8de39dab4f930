#include "base/folder.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/lock.h"
#include "base/manifest.h"
#include "base/swap.h"

#define LOCK_FILE ".routeloom-lock"

typedef struct {
    OutputFolder *folder;
    bool (*write)(void *context, const char *staging, Error *error);
    void *context;

    Lock lock;
    char *lock_path, *staging, *kept;
    Listing names;         /* that change */
    Listing before, after; /* manifests */
    const char *precious;  /* one of the names, whose file calls for a backup */
    bool is_start;
} Change;

static bool check_named(const OutputFolder *folder, Error *error) {
    return *folder->path || fail_input(error, "`out` needs a folder's name");
}

static void add_earlier(Listing *names, const OutputFolder *folder) {
    for (const char *const *name = folder->names; name && *name; name++) {
        char *path = format_text("%s/%s", folder->path, *name);
        if (file_exists(path))
            listing_add(names, *name);
        free(path);
    }
}

static bool check_replaceable(const OutputFolder *folder, const Listing *names, Error *error) {
    bool ok = true;
    for (int i = 0; ok && i < names->count; i++) {
        char *path = format_text("%s/%s", folder->path, names->names[i]);
        ok = file_check_target(path, error) && inputs_check(folder->inputs, path, error);
        free(path);
    }
    return ok;
}

bool folder_check(const OutputFolder *folder, Error *error) {
    bool ok = check_named(folder, error);
    for (const char *const *name = folder->names; ok && name && *name; name++) {
        char *path = format_text("%s/%s", folder->path, *name);
        ok = inputs_check(folder->inputs, path, error) && file_check_writable(path, error);
        free(path);
    }
    return ok;
}

static void compare(Change *change, const char *name) {
    const OutputFolder *folder = change->folder;
    Fingerprint fresh = fingerprint_of(change->staging, name);
    if (*fresh.text)
        manifest_add(&change->after, name, fresh);
    char *path = format_text("%s/%s", folder->path, name);
    bool exists = file_exists(path), is_start = folder->start && is_same_file(folder->start, path);
    free(path);
    if (!exists || change->precious)
        return;
    Fingerprint old = fingerprint_of(folder->path, name);
    bool unchanged = *old.text && strcmp(old.text, fresh.text) == 0;
    if (!unchanged && (is_start || !manifest_has(&change->before, name, old))) {
        change->precious = name;
        change->is_start = is_start;
    }
}

static bool stage_manifest(Change *change, Error *error) {
    manifest_read(&change->before, change->folder->path);
    for (int i = 0; i < change->names.count; i++)
        compare(change, change->names.names[i]);
    manifest_add_others(&change->after, &change->before, &change->names);
    listing_add(&change->names, MANIFEST_FILE);
    return manifest_write(&change->after, change->staging, error);
}

static bool stage_and_swap(void *context, Error *error) {
    Change *change = context;
    const OutputFolder *folder = change->folder;
    change->lock_path = format_text("%s/" LOCK_FILE, folder->path);
    change->staging = format_text("%s/" SWAP_NEW, folder->path);
    if (!lock_wait(&change->lock, change->lock_path, folder->path, error) ||
        !swap_settle(folder->path, &change->kept, error)) /* what a killed run left */
        return false;
    if (!make_parents(change->staging) || mkdir(change->staging, 0777) != 0)
        return fail_to_write(error, folder->path, errno);
    if (!change->write(change->context, change->staging, error))
        return false;
    add_earlier(&change->names, folder);
    return listing_add_all(&change->names, change->staging, error) &&
           check_replaceable(folder, &change->names, error) && stage_manifest(change, error) &&
           swap_files(folder->path, &change->names, change->precious, error);
}

static bool settle(void *context, Error *error) {
    Change *change = context;
    /* Without links, part of a set would be missing until the next run. */
    return swap_settle(change->folder->path, &change->kept, &(Error){0}) ||
           swap_settle(change->folder->path, &change->kept, error);
}

/* The user knows a file by the name that it was to have. */
static void hide_staging(Error *error) {
    char *part = strstr(error->message, "/" SWAP_NEW);
    const char *rest = part ? part + strlen("/" SWAP_NEW) : NULL;
    if (part)
        memmove(part, rest, strlen(rest) + 1);
}

static void describe_backup(const Change *change) {
    OutputFolder *folder = change->folder;
    *folder->note = '\0';
    if (change->kept)
        snprintf(folder->note, sizeof folder->note,
                 "the earlier files are kept in %.600s%s%.200s%s", change->kept,
                 change->precious ? ", as " : "", change->precious ? change->precious : "",
                 !change->precious  ? ""
                 : change->is_start ? " was the start of this run"
                                    : " may hold work of yours");
}

bool folder_write(OutputFolder *folder,
                  bool (*write)(void *context, const char *staging, Error *error), void *context,
                  Error *error) {
    if (!check_named(folder, error))
        return false;
    bool existed = file_exists(folder->path);
    Change change = {.folder = folder, .write = write, .context = context};
    bool ok = memory_guard(stage_and_swap, &change, error);
    if (change.lock.path)
        ok = memory_guard(settle, &change, ok ? error : &(Error){0}) && ok;
    lock_release(&change.lock);
    if (!ok)
        hide_staging(error);
    if (!ok && !existed)
        rmdir(folder->path);
    describe_backup(&change);
    listing_free(&change.names);
    listing_free(&change.before);
    listing_free(&change.after);
    free(change.lock_path);
    free(change.staging);
    free(change.kept);
    return ok;
}

static void remove_listed(const char *folder, const Listing *manifest, const char *name) {
    char *path = format_text("%s/%s", folder, name);
    if (manifest_has(manifest, name, fingerprint_of(folder, name)) ||
        strcmp(name, MANIFEST_FILE) == 0)
        unlink(path);
    for (char *slash; (slash = strrchr(path + strlen(folder), '/'));) {
        *slash = '\0';
        rmdir(path); /* which leaves one that is not empty */
    }
    free(path);
}

void folder_remove(const char *path) {
    Listing manifest = {0}, names = {0};
    manifest_read(&manifest, path);
    listing_add_all(&names, path, &(Error){0});
    for (int i = 0; i < names.count; i++)
        remove_listed(path, &manifest, names.names[i]);
    listing_free(&manifest);
    listing_free(&names);
}
