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

static bool find_needed(DIR *entries, const char *folder, const char *const *patterns, char **path,
                        Error *error) {
    return find_file(entries, folder, patterns, path, error) &&
           (*path || fail_at(error, folder, 0, "there is no file %s", patterns[0]));
}

/* A city can do without them, so a fault here is no error. */
static void read_positions(Tntp *tntp, DIR *entries, const char *folder, Import *import) {
    static const char *const patterns[] = {
        "*node*.geojson", "*node*.tntp", "*node*.tntp.gz", "*node*.txt", "*node*.csv",
        "*node*.xlsx",    NULL};
    char *path = NULL;
    Error cause;
    if (!find_file(entries, folder, patterns, &path, &cause) ||
        (path && !tntp_read_positions(tntp, path, &import->notes, &cause))) {
        warning(&import->summary, "%.900s; so the nodes have no coordinates", cause.message);
        free(tntp->positions);
        tntp->positions = NULL;
    }
    free(path);
}

/* The files name no units. A usual link under 50 long is in kilometres or miles, of which a car
 * does 0.1 to 2.5 a minute; a longer one is in metres or feet, and it does 100 to 8,000. */
static void check_time_unit(const Tntp *tntp, const char *path, double minutes_a_unit,
                            Summary *summary) {
    if (tntp->usual_time == 0)
        return;
    double minutes = tntp->usual_time * minutes_a_unit, speed = tntp->usual_length / minutes;
    bool in_km = tntp->usual_length < 50;
    bool hours = speed > (in_km ? 6 : 15000), seconds = speed < (in_km ? 0.04 : 60);
    if (hours || seconds)
        warning(
            summary,
            "%s: the median link is %.4g long and takes %.3g min, which is too %s for any usual "
            "unit of length; if the times are in %s, give `time_unit` %s",
            path, tntp->usual_length, minutes, hours ? "quick" : "slow",
            minutes_a_unit != 1 ? "minutes"
            : hours             ? "hours"
                                : "seconds",
            minutes_a_unit != 1 ? "1"
            : hours             ? "60"
                                : "0.0166667");
}

static bool read_files(Tntp *tntp, DIR *entries, const TntpOptions *options, Import *import,
                       Error *error) {
    static const char *const networks[] = {"*net.tntp", "*net.tntp.gz", "*net.txt", NULL};
    static const char *const tables[] = {"*trips.tntp", "*trips.tntp.gz", "*trips.txt", NULL};
    char *links = NULL, *flows = NULL;
    bool ok = find_needed(entries, options->folder, networks, &links, error) &&
              tntp_read_links(tntp, links, options->minutes_a_unit, import, error) &&
              find_needed(entries, options->folder, tables, &flows, error) &&
              tntp_read_flows(tntp, flows, &import->notes, error);
    if (ok) {
        check_time_unit(tntp, links, options->minutes_a_unit, &import->summary);
        read_positions(tntp, entries, options->folder, import);
    }
    free(links);
    free(flows);
    return ok;
}

bool import_tntp(Import *import, const TntpOptions *options, Error *error) {
    DIR *entries = opendir(options->folder);
    if (!entries)
        return fail_at(error, options->folder, 0, "cannot read as a folder: %s", strerror(errno));
    Tntp tntp = {0};
    bool ok = read_files(&tntp, entries, options, import, error) &&
              city_from_tntp(import, &tntp, options, error) &&
              import_finish(import, (FinishOptions){.symmetric = options->symmetric}, error);
    closedir(entries);
    free(tntp.links.items);
    free(tntp.flows.items);
    free(tntp.large.items);
    free(tntp.positions);
    return ok;
}
