/* Finds a city's files and hands them to the reader of their layout. */
#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "base/file.h"
#include "base/memory.h"
#include "datasets/formats/city_layouts.h"
#include "datasets/formats/limits.h"

#define TRAVEL_TIMES "TravelTimes"

typedef struct {
    char *path;
    int count;
    struct dirent **entries; /* its table files, in order */
    bool has_settings;       /* a city.json */
    Notes *notes;
} Folder;

/* The length of a table file's name without its extensions, or 0 for any other file. */
static size_t stem_length(const char *name) {
    static const char *const endings[] = {".csv",    ".txt",    ".tsv", ".csv.gz",
                                          ".txt.gz", ".tsv.gz", ".xlsx"};
    size_t length = strlen(name);
    for (int i = 0; i < COUNT_OF(endings); i++) {
        size_t ending = strlen(endings[i]);
        if (length > ending && strcasecmp(name + length - ending, endings[i]) == 0)
            return length - ending;
    }
    return 0;
}

/* Editors and file managers leave hidden files and locks beside the real ones. */
static int is_table_file(const struct dirent *entry) {
    return !strchr(".~", entry->d_name[0]) && stem_length(entry->d_name) > 0;
}

/* The name has `word` anywhere, or if there is a prefix, is exactly the prefix and the word. */
static bool matches(const char *name, const char *prefix, const char *word) {
    if (!prefix)
        return strcasestr(name, word);
    size_t length = strlen(prefix);
    return stem_length(name) == length + strlen(word) && strncasecmp(name, prefix, length) == 0 &&
           strncasecmp(name + length, word, strlen(word)) == 0;
}

static int count_files(const Folder *folder, const char *prefix, const char *word) {
    int count = 0;
    for (int i = 0; i < folder->count; i++)
        count += matches(folder->entries[i]->d_name, prefix, word);
    return count;
}

static bool is_workbook(const char *name) {
    return strcasecmp(name + stem_length(name), ".xlsx") == 0;
}

/* A workbook is often kept beside the table that was saved from it, so the table comes first. And
 * in a folder that we wrote, our own table comes before the one that it was imported from. */
static bool is_passed_over(const Folder *folder, const char *name, const char *prefix,
                           const char *word) {
    for (int i = 0; i < folder->count; i++) {
        const char *other = folder->entries[i]->d_name;
        bool ours = folder->has_settings && strncmp(other, word, strlen(word)) == 0 &&
                    strcmp(other + strlen(word), ".csv") == 0;
        if (other != name && matches(other, prefix, word) && !is_workbook(other) &&
            (ours || is_workbook(name))) {
            note_at(folder->notes, folder->path, 0, "read %s, and not %s", other, name);
            return true;
        }
    }
    return false;
}

static bool find_file(const Folder *folder, const char *prefix, const char *word, char **path,
                      Error *error) {
    const char *found = NULL;
    for (int i = 0; i < folder->count; i++) {
        const char *name = folder->entries[i]->d_name;
        if (!matches(name, prefix, word) || is_passed_over(folder, name, prefix, word))
            continue;
        if (found)
            return fail_at(error, folder->path, 0, "both %s and %s could be the %s file; %s", found,
                           name, word,
                           prefix || strcmp(word, TRAVEL_TIMES) != 0
                               ? "move or rename one"
                               : "name the city by its files' prefix");
        found = name;
    }
    if (!found)
        return fail_at(error, folder->path, 0, "there is no %s file, such as %s%s.%s", word,
                       prefix ? prefix : "", word, prefix ? "txt" : "csv");
    *path = format_text("%s/%s", folder->path, found);
    return true;
}

static void name_after_folder(const Folder *folder, CityInfo *info) {
    /* The last part of the path as given is the name, unless it is one such as "." */
    char *given = format_text("%s", folder->path), *real = realpath(folder->path, NULL);
    const char *name = basename(given);
    snprintf(info->name, sizeof info->name, "%s", *name == '.' && real ? basename(real) : name);
    free(real);
    free(given);
}

static bool find_tables(const Folder *folder, CityPaths *paths, CityInfo *info, Error *error) {
    name_after_folder(folder, info);
    for (int i = 0; i < folder->count; i++)
        if (!paths->walks && (strcmp(folder->entries[i]->d_name, WALKS_FILE) == 0 ||
                              strcmp(folder->entries[i]->d_name, "walks.xlsx") == 0))
            paths->walks = format_text("%s/%s", folder->path, folder->entries[i]->d_name);
    return find_file(folder, NULL, "nodes", &paths->stops, error) &&
           find_file(folder, NULL, "links", &paths->links, error) &&
           find_file(folder, NULL, "demand", &paths->demand, error);
}

static bool find_matrices(const Folder *folder, const char *prefix, CityPaths *paths,
                          CityInfo *info, Error *error) {
    find_file(folder, prefix, TRAVEL_TIMES, &paths->links, error);
    if (!paths->links)
        return false;
    const char *file = strrchr(paths->links, '/') + 1;
    snprintf(info->name, sizeof info->name, "%.*s", (int)(strcasestr(file, TRAVEL_TIMES) - file),
             file);
    return find_file(folder, info->name, "Demand", &paths->demand, error) &&
           (!count_files(folder, info->name, "Coords") ||
            find_file(folder, info->name, "Coords", &paths->stops, error));
}

/* The first of the words that a file's name has, or NULL. */
static const char *first_in_use(const Folder *folder, const char *const *words) {
    while (*words && !count_files(folder, NULL, *words))
        words++;
    return *words;
}

static const char *const TIME_WORDS[] = {"time", "dist", NULL};
static const char *const DEMAND_WORDS[] = {"demand", "od_", "_od", "od.", "trips", NULL};

/* Researchers' matrices come under any names. */
static bool find_other_matrices(const Folder *folder, CityPaths *paths, CityInfo *info,
                                Error *error) {
    const char *word = first_in_use(folder, TIME_WORDS);
    name_after_folder(folder, info);
    if (!find_file(folder, NULL, word, &paths->links, error) ||
        !find_file(folder, NULL, first_in_use(folder, DEMAND_WORDS), &paths->demand, error))
        return false;
    if (strcmp(word, "dist") == 0)
        note_at(folder->notes, paths->links, 0, "took the distances as minutes");
    return strcmp(paths->links, paths->demand) != 0 ||
           fail_at(error, paths->links, 0, "a city needs two matrices, of times and of demand");
}

static bool is_like(const char *name, const char *pattern) {
    return fnmatch(pattern, name, FNM_CASEFOLD | FNM_EXTMATCH) == 0;
}

/* These two give the kind of import that the path is for, or NULL. */
static const char *kind_of_file(const char *path) {
    return is_like(path, "*.zip")                       ? "gtfs"
           : is_like(path, "*.@(geojson|gpkg|shp|fgb)") ? "zones"
                                                        : NULL;
}

static const char *kind_of_folder(const char *path) {
    const char *kind = NULL;
    DIR *folder = opendir(path);
    if (!folder)
        return NULL;
    for (const struct dirent *entry; !kind && (entry = readdir(folder));)
        kind = is_like(entry->d_name, "stop_times.txt") ? "gtfs"
               : is_like(entry->d_name, "*net.tntp")    ? "tntp"
                                                        : NULL;
    closedir(folder);
    return kind;
}

static bool read_settings(const Folder *folder, CitySettings *settings, Notes *notes,
                          Error *error) {
    char *path = format_text("%s/city.json", folder->path);
    bool ok = !file_exists(path) || city_json_read(settings, path, notes, error);
    free(path);
    return ok;
}

static void free_builder(void *builder) {
    builder_free(builder);
}

static City *read_folder(const Folder *folder, const char *prefix, CityInfo *info, Notes *notes,
                         Error *error) {
    int tables = count_files(folder, NULL, "nodes") > 0;
    int matrices = count_files(folder, NULL, TRAVEL_TIMES);
    bool mumford = prefix || (matrices && !tables);
    bool other = !mumford && !tables && !count_files(folder, NULL, "links") &&
                 first_in_use(folder, TIME_WORDS) && first_in_use(folder, DEMAND_WORDS);
    bool shared = mumford && tables + matrices > 1; /* whose would a city.json be? */

    CityPaths paths = {0};
    CitySettings settings = {0};
    CityBuilder builder = {.notes = notes};
    Cleanup cleanup = {.run = free_builder, .context = &builder}; /* for its large matrices */
    cleanup_add(&cleanup);
    City *city = NULL;
    if ((mumford ? find_matrices(folder, prefix, &paths, &settings.info, error)
                 : (other ? find_other_matrices : find_tables)(folder, &paths, &settings.info,
                                                               error)) &&
        (shared || read_settings(folder, &settings, notes, error)) &&
        (mumford || other ? read_city_matrices : read_city_tables)(&builder, &paths, &settings,
                                                                   error)) {
        city = builder.city;
        city->demand_modelled = settings.demand_modelled;
        note_odd_speeds(city, &paths, notes);
        builder.city = NULL;
    }
    settings.info.limits = limits_or(settings.info.limits, benchmark_limits(settings.info.name));
    if (info)
        *info = settings.info;
    cleanup_cancel(&cleanup);
    builder_free(&builder);
    free(paths.stops);
    free(paths.links);
    free(paths.demand);
    free(paths.walks);
    return city;
}

City *city_read(const char *path, CityInfo *info, Notes *notes, Error *error) {
    struct stat status;
    bool exists = stat(path, &status) == 0, is_folder = exists && S_ISDIR(status.st_mode);
    char *copy = format_text("%s", path);
    for (size_t end = strlen(copy); end > 1 && copy[end - 1] == '/'; end--)
        copy[end - 1] = '\0';
    const char *slash = strrchr(path, '/');
    const char *prefix = is_folder ? NULL : slash ? slash + 1 : path;
    Folder folder = {.path = is_folder ? copy : dirname(copy), .notes = notes};
    folder.count = scandir(folder.path, &folder.entries, is_table_file, alphasort);

    int cause = errno;
    char *settings = format_text("%s/city.json", folder.path);
    folder.has_settings = file_exists(settings);
    free(settings);
    bool has_city = is_folder && (count_files(&folder, NULL, "nodes") ||
                                  count_files(&folder, NULL, TRAVEL_TIMES));
    const char *kind = !exists || has_city ? NULL
                       : is_folder         ? kind_of_folder(path)
                                           : kind_of_file(path);
    City *city = NULL;
    if (folder.count < 0 && cause != ENOENT)
        fail_at(error, path, 0, "cannot read: %s", strerror(cause));
    else if (kind)
        fail_at(error, path, 0,
                "this is not a city yet; make one of it with 'routeloom import %s %s --out city'",
                kind, path);
    else if (is_folder || count_files(&folder, prefix, TRAVEL_TIMES))
        city = read_folder(&folder, prefix, info, notes, error);
    else if (exists)
        fail_at(error, path, 0, "this is a file; a city is a folder of nodes, links and demand");
    else
        fail_at(error, path, 0, "there is no such folder");
    for (int i = 0; i < folder.count; i++)
        free(folder.entries[i]);
    free(folder.entries);
    free(copy);
    return city;
}

/* For a city in Mumford's layout that is named by its prefix, the file is beside that. */
char *city_file(const char *city_path, const char *name) {
    const char *slash = strrchr(city_path, '/');
    if (file_exists(city_path))
        return format_text("%s%s%s", city_path, slash && !slash[1] ? "" : "/", name);
    return format_text("%.*s%s", slash ? (int)(slash + 1 - city_path) : 0, city_path, name);
}
