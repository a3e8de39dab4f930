#include "datasets/import/gtfs/feed.h"

#include <dirent.h>
#include <errno.h>
#include <math.h>
#include <string.h>
#include <sys/stat.h>
#include <zip.h>

#include "base/file.h"
#include "datasets/formats/text.h"

#define LANDMARK "stop_times.txt"

/* `name` is a path inside the archive or folder. One at the top wins over any in subfolders. */
static bool consider(Feed *feed, const char *name, Error *error) {
    size_t length = strlen(name), folder = length - strlen(LANDMARK);
    if (length < strlen(LANDMARK) || strcasecmp(name + folder, LANDMARK) != 0 ||
        (folder > 0 && !strchr("/\\", name[folder - 1])))
        return true;
    if (feed->inside)
        return fail_at(error, feed->path, 0,
                       "there are feeds in both %s and %.*s; name each one's folder, unpacked",
                       feed->inside, (int)folder, name);
    feed->inside = format_text("%.*s", (int)folder, name);
    return true;
}

static bool open_zip(Feed *feed, Error *error) {
    int code;
    feed->zip = zip_open(feed->path, ZIP_RDONLY, &code);
    if (!feed->zip) {
        zip_error_t cause;
        zip_error_init_with_code(&cause, code);
        fail_at(error, feed->path, 0,
                "a feed is a zip archive or a folder, and this is neither: %s",
                zip_error_strerror(&cause));
        zip_error_fini(&cause);
        return false;
    }
    if (zip_name_locate(feed->zip, LANDMARK, ZIP_FL_NOCASE) >= 0)
        return consider(feed, LANDMARK, error);
    for (zip_int64_t i = 0; i < zip_get_num_entries(feed->zip, 0); i++) {
        const char *name = zip_get_name(feed->zip, (zip_uint64_t)i, 0);
        if (name && !consider(feed, name, error))
            return false;
    }
    return true;
}

static bool consider_subfolder(Feed *feed, const char *subfolder, Error *error) {
    char *path = format_text("%s/%s%s" LANDMARK, feed->path, subfolder, *subfolder ? "/" : "");
    bool ok = !file_exists(path) || consider(feed, path + strlen(feed->path) + 1, error);
    free(path);
    return ok;
}

static bool open_folder(Feed *feed, Error *error) {
    bool ok = consider_subfolder(feed, "", error);
    DIR *folder = feed->inside ? NULL : opendir(feed->path);
    for (const struct dirent *entry; ok && folder && (entry = readdir(folder));)
        ok = entry->d_name[0] == '.' || consider_subfolder(feed, entry->d_name, error);
    if (folder)
        closedir(folder);
    return ok;
}

bool feed_open(Feed *feed, const char *path, Import *import, Error *error) {
    struct stat status;
    *feed = (Feed){.import = import, .path = path};
    if (stat(path, &status) != 0)
        return fail_at(error, path, 0, "cannot read: %s", strerror(errno));
    return (S_ISDIR(status.st_mode) ? open_folder : open_zip)(feed, error) &&
           (feed->inside || fail_at(error, path, 0, "the feed has no " LANDMARK));
}

void feed_close(Feed *feed) {
    if (feed->zip)
        zip_discard(feed->zip);
    free(feed->inside);
    *feed = (Feed){0};
}

/* Asking for a byte more than the stated size checks the sum, and exposes a false size. */
static char *unpack(Feed *feed, const zip_stat_t *entry, const char *path, Error *error) {
    if (entry->size > MAX_TEXT_BYTES) {
        fail_at(error, path, 0, "the file unpacks to more than the limit of %d MB",
                MAX_TEXT_BYTES >> 20);
        return NULL;
    }
    zip_file_t *file = zip_fopen_index(feed->zip, entry->index, 0);
    if (!file) {
        fail_at(error, path, 0, "cannot unpack: %s", zip_strerror(feed->zip));
        return NULL;
    }
    char *bytes = NEW(char, entry->size + 1);
    bool whole = zip_fread(file, bytes, entry->size) == (zip_int64_t)entry->size &&
                 zip_fread(file, bytes + entry->size, 1) == 0;
    zip_fclose(file);
    if (whole)
        return text_decode(bytes, entry->size, path, &feed->import->notes, error);
    free(bytes);
    fail_at(error, path, 0, "the archive is damaged");
    return NULL;
}

/* A missing file that is optional reads as an empty one. */
static char *read_text(Feed *feed, FeedFile file, const char *path, Error *error) {
    zip_stat_t entry;
    const char *name = path + strlen(feed->path) + 1;
    if (feed->zip && zip_stat(feed->zip, name, ZIP_FL_NOCASE, &entry) == 0)
        return unpack(feed, &entry, path, error);
    if (!feed->zip && file_exists(path))
        return text_read(path, &feed->import->notes, error);
    if (file.optional)
        return NEW(char, 1);
    fail_at(error, feed->path, 0, "the feed has no %s", file.name);
    return NULL;
}

bool feed_read(Feed *feed, FeedFile file, void *context, Error *error) {
    char *path = format_text("%s/%s%s", feed->path, feed->inside, file.name);
    char *text = read_text(feed, file, path, error);
    Table table = table_of_text(text, path);
    bool ok = text && ((file.optional && !text[strspn(text, " \t\n")]) ||
                       (table_find_header(&table, file.columns, file.column_count, error) &&
                        table_each(&table, file.read, context, error)));
    table_close(&table);
    free(path);
    return ok;
}

bool read_whole(Table *table, int column, const char *what, int least, int most, int *whole,
                Error *error) {
    double number;
    if (!table_number(table, column, what, &number, error))
        return false;
    if (number != floor(number) || number < least || number > most)
        return table_fail(table, error, "the %s '%s' is not a whole number from %d to %d", what,
                          table_text(table, column), least, most);
    *whole = (int)number;
    return true;
}
