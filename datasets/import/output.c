#include "datasets/import/output.h"

#include <string.h>
#include <sys/stat.h>

#include "base/file.h"
#include "datasets/formats/cell.h"
#include "datasets/formats/route_file.h"
#include "datasets/formats/service_file.h"

#define EXISTING_FILE "existing.txt"
#define FIXED_FILE "fixed.txt"
#define SERVICE_FILE "service.csv"
#define MATCHES_FILE "feed_stops.csv"

static bool write_existing(const Import *import, const char *path, Error *error) {
    return routes_write(&import->existing, path, import->city, "Today's network", error);
}

static bool write_fixed(const Import *import, const char *path, Error *error) {
    return routes_write(&import->fixed, path, import->city, "Fixed lines", error);
}

static bool write_service(const Import *import, const char *path, Error *error) {
    return service_write(&import->service, path, import->city, error);
}

static bool write_matches(const Import *import, const char *path, Error *error) {
    SafeFile file = {0};
    if (!file_begin(&file, path, error))
        return false;
    fputs("feed,stop_id,stop\n", file.stream);
    for (int i = 0; i < import->matches.count; i++) {
        const StopMatch *match = &import->matches.items[i];
        if (match->stop < 0)
            continue;
        fprintf(file.stream, "%d,", match->feed + 1);
        cell_print(file.stream, match->id);
        fputc(',', file.stream);
        cell_print(file.stream, import->city->ids[match->stop]);
        fputc('\n', file.stream);
    }
    return file_commit(&file, error);
}

/* The city goes first: it is the large part, and is written wholly or not at all. A file from
 * before may be the user's own, so it stays; city.json no longer names it. */
bool import_write(Import *import, const char *folder, Error *error) {
    const struct {
        const char *name;
        bool wanted;
        bool (*write)(const Import *import, const char *path, Error *error);
    } files[] = {{EXISTING_FILE, import->existing.count > 0, write_existing},
                 {FIXED_FILE, import->fixed.count > 0, write_fixed},
                 {SERVICE_FILE, import->service.count > 0, write_service},
                 {MATCHES_FILE, import->matches.count > 0, write_matches}};
    strcpy(import->info.existing, import->existing.count ? EXISTING_FILE : "");
    strcpy(import->info.fixed, import->fixed.count ? FIXED_FILE : "");
    strcpy(import->info.service, import->service.count ? SERVICE_FILE : "");
    bool ok = city_write(import->city, &import->info, folder, error);
    for (int i = 0; ok && i < COUNT_OF(files); i++) {
        char *path = format_text("%s/%s", folder, files[i].name);
        if (files[i].wanted)
            ok = files[i].write(import, path, error);
        else if (file_exists(path))
            note_at(&import->notes, path, 0, "left from before, and no part of this import");
        free(path);
    }
    return ok;
}

/* A table to import may well be called demand.csv, and be in the folder to write to. */
bool check_not_overwritten(const char *input, const char *folder, Error *error) {
    static const char *const written[] = {"nodes.csv", "links.csv",  "demand.csv",
                                          WALKS_FILE,  SERVICE_FILE, MATCHES_FILE};
    bool same = false;
    for (int i = 0; i < COUNT_OF(written); i++) {
        char *output = format_text("%s/%s", folder, written[i]);
        struct stat a, b;
        same |= stat(input, &a) == 0 && stat(output, &b) == 0 && a.st_dev == b.st_dev &&
                a.st_ino == b.st_ino;
        free(output);
    }
    return !same || fail_at(error, input, 0, "the import would overwrite it; choose another `out`");
}
