#include "datasets/import/output.h"

#include <string.h>

#include "base/file.h"
#include "base/folder.h"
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

static bool write_map(const Import *import, const char *path, Error *error) {
    return city_map_write(&import->map, path, import->city, error);
}

static bool write_census(const Import *import, const char *path, Error *error) {
    return census_write(&import->census, path, import->city, error);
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

static bool write_files(void *context, const char *folder, Error *error) {
    const Import *import = context;
    const struct {
        const char *name;
        bool wanted;
        bool (*write)(const Import *import, const char *path, Error *error);
    } files[] = {{EXISTING_FILE, import->existing.count > 0, write_existing},
                 {FIXED_FILE, import->fixed.count > 0, write_fixed},
                 {SERVICE_FILE, import->service.count > 0, write_service},
                 {MAP_FILE, import->map.features.count > 0, write_map},
                 {CENSUS_FILE, import->census.count > 0, write_census},
                 {MATCHES_FILE, import->matches.count > 0, write_matches}};
    bool ok = city_write(import->city, &import->info, folder, error);
    for (int i = 0; ok && i < COUNT_OF(files); i++) {
        char *path = format_text("%s/%s", folder, files[i].name);
        ok = !files[i].wanted || files[i].write(import, path, error);
        free(path);
    }
    return ok;
}

static const char *const NAMES[] = {"nodes.csv",  "links.csv",   "demand.csv", "city.json",
                                    WALKS_FILE,   EXISTING_FILE, FIXED_FILE,   SERVICE_FILE,
                                    MATCHES_FILE, MAP_FILE,      CENSUS_FILE,  NULL};

bool import_check_folder(const char *folder, const Inputs *inputs, Error *error) {
    return folder_check(&(OutputFolder){.path = folder, .names = NAMES, .inputs = inputs}, error);
}

bool import_write(Import *import, const char *folder, const Inputs *inputs, Error *error) {
    strcpy(import->info.existing, import->existing.count ? EXISTING_FILE : "");
    strcpy(import->info.fixed, import->fixed.count ? FIXED_FILE : "");
    strcpy(import->info.service, import->service.count ? SERVICE_FILE : "");
    OutputFolder output = {.path = folder, .names = NAMES, .inputs = inputs};
    bool ok = folder_write(&output, write_files, import, error);
    if (*output.note)
        notes_add(&import->notes, "%s", output.note);
    return ok;
}
