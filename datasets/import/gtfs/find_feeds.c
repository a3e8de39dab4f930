#include "datasets/import/gtfs/find_feeds.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "datasets/formats/text.h"

#define LANDMARK "stop_times.txt"

/* An archive can hold itself, or a great deal in little space. */
enum { MOST_FOLDERS_DEEP = 16, MOST_ARCHIVES_DEEP = 3, MOST_ARCHIVES = 256 };

typedef struct {
    Import *import;
    VisitFeed *visit;
    void *context;
    int feeds, archives;
    size_t unpacked; /* bytes of archives inside others */
} Search;

typedef LIST(char *) Names;

/* The last part of a path, in which Windows may have put backslashes. */
static const char *file_name(const char *name) {
    const char *end = name + strlen(name);
    while (end > name && !strchr("/\\", end[-1]))
        end--;
    return end;
}

static bool is_landmark(const char *name) {
    return strcasecmp(file_name(name), LANDMARK) == 0;
}

/* A Mac adds a hidden twin of each file. */
static bool is_archive(const char *name) {
    const char *ending = strrchr(name, '.');
    return ending && strcasecmp(ending, ".zip") == 0 && *file_name(name) != '.';
}

static int by_name(const void *a, const void *b) {
    return strcmp(*(char *const *)a, *(char *const *)b);
}

static void names_free(Names *names) {
    for (int i = 0; i < names->count; i++)
        free(names->items[i]);
    free(names->items);
}

static bool search_archive(Search *search, Zipped *archive, const char *path, int depth,
                           Error *error);

static bool search_inner(Search *search, const Zipped *outer, const char *path, const char *name,
                         int depth, Error *error) {
    char *inner_path = format_text("%s/%s", path, name);
    Zipped inner = {.data.file = outer ? NULL : inner_path};
    bool ok = (depth < MOST_ARCHIVES_DEEP && ++search->archives <= MOST_ARCHIVES &&
               search->unpacked <= MAX_TEXT_BYTES) ||
              fail_at(error, inner_path, 0,
                      "the archives inside are too many, too large or too deep; unpack them, and "
                      "name each feed");
    if (ok && outer) {
        inner.data.bytes =
            zipped_unpack(outer, zipped_find(outer, name), inner_path, &inner.data.size, error);
        search->unpacked += inner.data.size;
        ok = inner.data.bytes != NULL;
    }
    ok = ok && search_archive(search, &inner, inner_path, depth + 1, error);
    free(inner_path);
    return ok;
}

/* `names` are the landmarks and archives in the folder or archive at `path`. */
static bool search_names(Search *search, Names *names, const Zipped *archive, const char *path,
                         int depth, Error *error) {
    SORT(*names, by_name);
    bool at_the_top = false, any = false, ok = true;
    for (int i = 0; i < names->count; i++) {
        any |= is_landmark(names->items[i]);
        at_the_top |= strcasecmp(names->items[i], LANDMARK) == 0;
    }
    for (int i = 0; ok && i < names->count; i++) {
        const char *name = names->items[i];
        int folder = (int)(file_name(name) - name);
        if (!any) {
            ok = search_inner(search, archive, path, name, depth, error);
        } else if (is_landmark(name) && !(at_the_top && folder)) {
            char *inside = format_text("%.*s", folder, name);
            search->feeds++;
            ok = search->visit(search->context, &(Feed){search->import, path, archive, inside},
                               error);
            free(inside);
        }
    }
    return ok;
}

/* Opens and closes it. */
static bool search_archive(Search *search, Zipped *archive, const char *path, int depth,
                           Error *error) {
    Names names = {0};
    bool ok = zipped_open(archive, path, error);
    const char *name;
    for (long member = 0; ok && (name = zipped_name(archive, member)); member++)
        if (is_landmark(name) || is_archive(name))
            APPEND(names, format_text("%s", name));
    ok = ok && search_names(search, &names, archive, path, depth, error);
    names_free(&names);
    zipped_close(archive);
    return ok;
}

/* Links to folders are followed only at the top, as they can form a circle. */
static void list_folder(Names *names, const char *top, const char *inside, int depth) {
    char *path = format_text("%s/%s", top, inside), *landmark = format_text("%s" LANDMARK, path);
    struct stat status;
    bool is_feed = stat(landmark, &status) == 0;
    if (is_feed)
        APPEND(*names, format_text("%s" LANDMARK, inside));
    DIR *folder = is_feed || depth > MOST_FOLDERS_DEEP ? NULL : opendir(path);
    for (const struct dirent *entry; folder && (entry = readdir(folder));) {
        if (entry->d_name[0] == '.' ||
            fstatat(dirfd(folder), entry->d_name, &status, depth ? AT_SYMLINK_NOFOLLOW : 0) != 0)
            continue;
        if (S_ISDIR(status.st_mode)) {
            char *below = format_text("%s%s/", inside, entry->d_name);
            list_folder(names, top, below, depth + 1);
            free(below);
        } else if (is_archive(entry->d_name)) {
            APPEND(*names, format_text("%s%s", inside, entry->d_name));
        }
    }
    if (folder)
        closedir(folder);
    free(path);
    free(landmark);
}

static bool search_folder(Search *search, const char *path, Error *error) {
    Names names = {0};
    list_folder(&names, path, "", 0);
    bool ok = search_names(search, &names, NULL, path, 0, error);
    names_free(&names);
    return ok;
}

bool visit_feeds(const char *path, Import *import, VisitFeed *visit, void *context, Error *error) {
    Search search = {.import = import, .visit = visit, .context = context};
    struct stat status;
    if (stat(path, &status) != 0)
        return fail_at(error, path, 0, "cannot read: %s", strerror(errno));
    return (S_ISDIR(status.st_mode)
                ? search_folder(&search, path, error)
                : search_archive(&search, &(Zipped){.data.file = path}, path, 0, error)) &&
           (search.feeds || fail_at(error, path, 0, "the feed has no " LANDMARK));
}
