#include "base/listing.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/memory.h"

static int place_of(const Listing *listing, const char *name) {
    int low = 0, high = listing->count;
    while (low < high) {
        int middle = (low + high) / 2;
        if (strcmp(listing->names[middle], name) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

int listing_find(const Listing *listing, const char *name) {
    int at = place_of(listing, name);
    return at < listing->count && strcmp(listing->names[at], name) == 0 ? at : -1;
}

void listing_add(Listing *listing, const char *name) {
    if (listing_find(listing, name) >= 0)
        return;
    listing->names = reallocate(listing->names, (size_t)listing->count + 1, sizeof(char *));
    char *copy = format_text("%s", name);
    int at = place_of(listing, name);
    memmove((void *)(listing->names + at + 1), (void *)(listing->names + at),
            (size_t)(listing->count++ - at) * sizeof(char *));
    listing->names[at] = copy;
}

void listing_free(Listing *listing) {
    for (int i = 0; i < listing->count; i++)
        free(listing->names[i]);
    free((void *)listing->names);
    *listing = (Listing){0};
}

/* `within` is empty or ends with a slash. */
static bool add_within(Listing *listing, const char *folder, const char *within, Error *error) {
    char *path = format_text("%s/%s", folder, within);
    DIR *entries = opendir(path);
    bool ok = entries || errno == ENOENT || errno == ENOTDIR ||
              fail_system(error, "%s: cannot list: %s", path, strerror(errno));
    free(path);
    for (const struct dirent *entry; ok && entries && (entry = readdir(entries));) {
        const char *own = entry->d_name;
        struct stat status;
        if (strcmp(own, ".") == 0 || strcmp(own, "..") == 0 ||
            fstatat(dirfd(entries), own, &status, AT_SYMLINK_NOFOLLOW) != 0)
            continue;
        char *name = format_text("%s%s%s", within, own, S_ISDIR(status.st_mode) ? "/" : "");
        if (!S_ISDIR(status.st_mode))
            listing_add(listing, name);
        else
            ok = add_within(listing, folder, name, error);
        free(name);
    }
    if (entries)
        closedir(entries);
    return ok;
}

bool listing_add_all(Listing *listing, const char *folder, Error *error) {
    return add_within(listing, folder, "", error);
}
