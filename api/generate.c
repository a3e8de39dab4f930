#include "api/generate.h"

#include "base/file.h"
#include "base/folder.h"
#include "datasets/formats/city_files.h"
#include "datasets/formats/limits.h"
#include "datasets/synthetic/dataset.h"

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
    OutputFolder folder = {.path = options->out, .names = (const char *[]){WALKS_FILE, NULL}};
    bool ok = limits_check_order(info->limits, error) &&
              problem_check(&(Problem){.city = job->city, .limits = info->limits}, error) &&
              folder_write(&folder, write_city_files, job, error);
    if (*folder.note)
        notes_add(job->notes, "%s", folder.note);
    return ok;
}

bool generate_city_folder(GeneratedCity *result, const GenerateOptions *options, Notes *notes,
                          Error *error) {
    GenerateJob job = {.options = options, .notes = notes};
    bool ok = memory_guard(write_city, &job, error);
    if (ok)
        *result = (GeneratedCity){job.city->stops, job.city->first_neighbour[job.city->stops] / 2,
                                  job.info.limits};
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
