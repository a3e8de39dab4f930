/* Finds the network's files by the ends of their names, and reads them. */
#include "datasets/import/tntp/import_tntp.h"

#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <string.h>

#include "datasets/import/finish.h"

/* Takes the one file that matches the first of the patterns to match any; else leaves NULL. */
static bool find_file(DIR *entries, const char *folder, const char *const *patterns, char **path,
                      Error *error) {
    for (; *patterns && !*path; patterns++) {
        rewinddir(entries);
        for (const struct dirent *entry; (entry = readdir(entries));) {
            if (fnmatch(*patterns, entry->d_name, FNM_CASEFOLD | FNM_PERIOD) != 0)
                continue;
            if (*path)
                return fail_at(error, folder, 0, "both %s and %s match %s; move or rename one",
                               strrchr(*path, '/') + 1, entry->d_name, *patterns);
            *path = format_text("%s/%s", folder, entry->d_name);
        }
    }
    return true;
}

static bool read_files(Tntp *tntp, DIR *entries, const char *folder, Notes *notes, Error *error) {
    static const struct {
        const char *patterns[6];
        bool (*read)(Tntp *tntp, const char *path, Notes *notes, Error *error);
        bool optional;
    } files[] = {
        {{"*net.tntp", "*net.tntp.gz", "*net.txt"}, tntp_read_links, false},
        {{"*trips.tntp", "*trips.tntp.gz", "*trips.txt"}, tntp_read_flows, false},
        {{"*node*.geojson", "*node*.tntp", "*node*.tntp.gz", "*node*.txt", "*node*.csv"},
         tntp_read_positions,
         true},
    };
    bool ok = true;
    for (int i = 0; ok && i < COUNT_OF(files); i++) {
        char *path = NULL;
        ok = find_file(entries, folder, files[i].patterns, &path, error) &&
             (path ? files[i].read(tntp, path, notes, error)
                   : files[i].optional ||
                         fail_at(error, folder, 0, "there is no file %s", files[i].patterns[0]));
        free(path);
    }
    return ok;
}

bool import_tntp(Import *import, const TntpOptions *options, Error *error) {
    DIR *entries = opendir(options->folder);
    if (!entries)
        return fail_at(error, options->folder, 0, "cannot read as a folder: %s", strerror(errno));
    Tntp tntp = {0};
    bool ok = read_files(&tntp, entries, options->folder, &import->notes, error) &&
              city_from_tntp(import, &tntp, options, error) &&
              import_finish(import, (FinishOptions){.symmetric = options->symmetric}, error);
    closedir(entries);
    free(tntp.links.items);
    free(tntp.flows.items);
    free(tntp.positions);
    return ok;
}
