#include "api/generate.h"

#include "base/file.h"
#include "base/folder.h"
#include "datasets/formats/city_files.h"
#include "datasets/formats/limits.h"
#include "datasets/import/output.h"
#include "datasets/synthetic/dataset.h"
#include "datasets/synthetic/town.h"

GenerateOptions generate_defaults(void) {
    return (GenerateOptions){.stops = 20, .kind = CITY_VORONOI};
}

typedef struct {
    const GenerateOptions *options;
    City *city;
    CityInfo info;
    Dataset *dataset;
    Notes *notes;
} GenerateJob;

static bool write_city_files(void *context, const char *staging, Error *error) {
    const GenerateJob *job = context;
    return city_write(job->city, &job->info, staging, error);
}

static bool write_city(void *context, Error *error) {
    GenerateJob *job = context;
    const GenerateOptions *options = job->options;
    CityKind kind = (CityKind)options->kind;
    job->city = generate_city(kind, options->stops, (Rng){.seed = options->seed}, error);
    if (!job->city)
        return false;
    CityInfo *info = &job->info;
    info->limits = limits_with_defaults(options->limits, job->city);
    snprintf(info->name, sizeof info->name, "%s-%d", city_kind_name(kind), job->city->stops);
    OutputFolder folder = {.path = options->out,
                           .names = (const char *[]){WALKS_FILE, MAP_FILE, CENSUS_FILE, NULL}};
    bool ok = limits_check_order(info->limits, error) &&
              problem_check(&(Problem){.city = job->city, .limits = info->limits}, error) &&
              folder_write(&folder, write_city_files, job, error);
    if (*folder.note)
        notes_add(job->notes, "%s", folder.note);
    return ok;
}

const char *generated_kind_name(int kind) {
    return kind == GENERATED_TOWN ? "town" : city_kind_name((CityKind)kind);
}

static GeneratedCity describe(const City *city, Limits limits) {
    return (GeneratedCity){city->stops, city->first_neighbour[city->stops] / 2, limits};
}

typedef struct {
    const GenerateOptions *options;
    Import town;
} TownJob;

static bool write_town(void *context, Error *error) {
    TownJob *job = context;
    const GenerateOptions *options = job->options;
    return check_generated_stops(options->stops, error) &&
           limits_check_order(options->limits, error) &&
           generate_town(&job->town, options->stops, (Rng){.seed = options->seed}, error) &&
           import_write(&job->town, options->out, NULL, error);
}

static bool generate_town_folder(GeneratedCity *result, const GenerateOptions *options,
                                 Notes *notes, Error *error) {
    TownJob job = {options, {.info = {.name = "A generated town", .limits = options->limits}}};
    bool ok = memory_guard(write_town, &job, error);
    if (ok)
        *result = describe(job.town.city, job.town.info.limits);
    for (int i = 0; i < job.town.notes.count; i++)
        notes_add(notes, "%s", job.town.notes.lines[i]);
    import_free(&job.town);
    return ok;
}

bool generate_city_folder(GeneratedCity *result, const GenerateOptions *options, Notes *notes,
                          Error *error) {
    if (options->kind == GENERATED_TOWN)
        return generate_town_folder(result, options, notes, error);
    GenerateJob job = {.options = options, .notes = notes};
    bool ok = memory_guard(write_city, &job, error);
    if (ok)
        *result = describe(job.city, job.info.limits);
    city_free(job.city);
    return ok;
}

static bool write_dataset(void *context, Error *error) {
    GenerateJob *job = context;
    const GenerateOptions *options = job->options;
    if (!file_check_writable(options->out, error))
        return false;
    job->dataset = dataset_generate(options->cities, options->stops, options->seed, error);
    return job->dataset && dataset_write(job->dataset, options->out, error);
}

bool generate_dataset_file(const GenerateOptions *options, Error *error) {
    GenerateJob job = {.options = options};
    bool ok = memory_guard(write_dataset, &job, error);
    dataset_free(job.dataset);
    return ok;
}
