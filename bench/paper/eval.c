#include "bench/paper/eval.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "api/problem.h"
#include "base/file.h"
#include "bench/paper/comparison.h"
#include "evo/settings.h"

enum { MAX_CITIES = 64, MAX_POLICIES = 64 };
static const char FLAT[] = "flat:";

/* A ledger is named after the checksums of a city and a policy. */
typedef struct {
    Benchmark benchmark;
    char *folder, *name;
    uLong checksum;
} EvalCity;

typedef struct {
    const char *checkpoint;
    bool flatten;
    uLong checksum;
} EvalPolicy;

typedef struct {
    const EvalRequest *request;
    Laboratory lab;
    Comparison all;
    EvalCity cities[MAX_CITIES];
    EvalPolicy policies[MAX_POLICIES + 1]; /* the last is for the methods that use none */
    int ledger_count;
    Ledger *ledgers;
} Eval;

static uLong add_bytes(uLong checksum, const void *bytes, size_t size) {
    return size ? crc32_z(checksum, bytes, size) : checksum;
}

static bool for_each_item(Eval *eval, const char *what, const char *list,
                          bool (*take)(Eval *eval, const char *item, Error *error), Error *error) {
    char *copy = format_text("%s", list), *rest, *item = strtok_r(copy, " ,", &rest);
    bool ok = item || fail_input(error, "%s is empty", what);
    for (; ok && item; item = strtok_r(NULL, " ,", &rest))
        ok = take(eval, item, error);
    free(copy);
    return ok;
}

static bool take_method(Eval *eval, const char *name, Error *error) {
    const char *known = strcasecmp(name, "lc") == 0     ? VARIANT_NAMES[LC_100]
                        : strcasecmp(name, "pcea") == 0 ? VARIANT_NAMES[PC_EA]
                                                        : name;
    for (Variant variant = LC_100; variant < VARIANTS; variant++)
        if (strcasecmp(known, VARIANT_NAMES[variant]) == 0) {
            eval->all.variants |= ONLY(variant);
            return true;
        }
    return fail_input(error,
                      "METHODS takes lc, ea, nea, pcea, anneal, auto, neural-only, NEA-4000, "
                      "PC-EA-4000 and LC-40k, not '%s'",
                      name);
}

static bool take_alpha(Eval *eval, const char *text, Error *error) {
    char *end;
    double tenths = 10 * strtod(text, &end);
    if (*end || !(tenths >= 0 && tenths <= 10) || fabs(tenths - round(tenths)) > 1e-9)
        return fail_input(error, "ALPHAS takes 0, 0.1 and so on up to 1, not '%s'", text);
    eval->all.tenths |= ONLY(lround(tenths));
    return true;
}

static uLong problem_checksum(const Problem *problem) {
    const City *city = problem->city;
    size_t stops = (size_t)city->stops;
    uLong sum = add_bytes(0, &problem->limits, sizeof problem->limits);
    sum = add_bytes(sum, &(uint64_t){network_hash(&problem->fixed)}, sizeof(uint64_t));
    sum = add_bytes(sum, city->link, stops * stops * sizeof *city->link);
    sum = add_bytes(sum, city->demand, stops * stops * sizeof *city->demand);
    sum = add_bytes(sum, city->terminal, stops * sizeof *city->terminal);
    return add_bytes(sum, city->metres, stops * sizeof *city->metres);
}

/* A name is that of a benchmark if there is one, and otherwise a folder's. */
static EvalCity find_city(const char *name) {
    const char *data = getenv("DATA");
    if (data && *data && !strchr(name, '/')) {
        const char *known = strcasecmp(name, "mandl1") == 0 ? BENCHMARK_NAMES[MANDL] : name;
        for (Benchmark city = MANDL; city < BENCHMARKS; city++)
            if (strcasecmp(known, BENCHMARK_NAMES[city]) == 0)
                return (EvalCity){city, benchmark_folder(data, city),
                                  .name = format_text("%s", BENCHMARK_NAMES[city])};
        char *folder = format_text("%s/benchmarks/%s", data, name);
        if (file_exists(folder))
            return (EvalCity){OTHER_CITY, folder, .name = format_text("%s", name)};
        free(folder);
    }
    return (EvalCity){OTHER_CITY, format_text("%s", name), .name = format_text("%s", name)};
}

static bool take_city(Eval *eval, const char *name, Error *error) {
    if (eval->all.cities == MAX_CITIES)
        return fail_input(error, "CITIES takes at most %d", MAX_CITIES);
    EvalCity *city = &eval->cities[eval->all.cities++];
    *city = find_city(name);
    ProblemOptions options = problem_defaults();
    options.city = city->folder;
    Problem problem;
    if (!problem_load(&problem, &(CityInfo){0}, &options, FOR_PLANNING, NULL, error))
        return false;
    city->checksum = add_bytes(problem_checksum(&problem), &city->benchmark, sizeof(Benchmark));
    problem_unload(&problem);
    return true;
}

/* It is opened here, so that a fault shows before any run. */
static bool take_policy(const Device *device, const char *label, EvalPolicy *own, Error *error) {
    own->flatten = strncmp(label, FLAT, strlen(FLAT)) == 0;
    own->checkpoint = own->flatten ? label + strlen(FLAT) : label;
    if (strcmp(own->checkpoint, "builtin") == 0)
        own->checkpoint = NULL;
    Checkpoint file;
    Policy policy;
    bool ok = policy_read(&file, own->checkpoint, error) &&
              settings_load_policy(&(PlanSettings){.flatten = own->flatten}, &policy,
                                   device->workers[0], own->checkpoint, error);
    if (ok) { /* auto treats a policy that is named differently from the built-in one */
        char *header = json_dumps(file.header, JSON_COMPACT);
        bool traits[] = {own->flatten, own->checkpoint != NULL};
        own->checksum = add_bytes(add_bytes(0, header, strlen(header)), file.data, file.size);
        own->checksum = add_bytes(own->checksum, traits, sizeof traits);
        free(header);
    }
    checkpoint_free(&file);
    return ok;
}

static bool take_policies(Eval *eval, Error *error) {
    const EvalRequest *request = eval->request;
    if (request->count > MAX_POLICIES)
        return fail_input(error, "CHECKPOINT takes at most %d", MAX_POLICIES);
    eval->all.policies = request->count;
    eval->all.labels = request->checkpoints;
    Device device = {0};
    bool ok = device_open(&device, eval->lab.backend, 0, error); /* 1 would outlast it */
    for (int i = 0; ok && i < request->count; i++)
        ok = take_policy(&device, request->checkpoints[i], &eval->policies[i], error);
    device_close(&device);
    return ok;
}

static bool take_seconds(Eval *eval, Error *error) {
    char *end;
    eval->lab.seconds = strtod(eval->request->seconds, &end);
    return (!*end && eval->lab.seconds >= 0.001 && eval->lab.seconds <= 1e9) ||
           fail_input(error, "TIME_LIMIT takes seconds from 0.001, not '%s'",
                      eval->request->seconds);
}

/* Experiments that are the same share a ledger. NULL on failure. */
static Ledger *open_ledger(Eval *eval, const EvalCity *city, const EvalPolicy *policy,
                           Error *error) {
    const Laboratory *lab = &eval->lab;
    char *path = format_text("%s/%08lx-%08lx-%08lx-%s-%gs-%d.csv", eval->request->ledgers,
                             city->checksum, policy->checksum,
                             add_bytes(0, lab->seeds, (size_t)lab->seed_count * sizeof(int)),
                             lab->backend->name, lab->seconds, omp_get_max_threads());
    for (Ledger *known = eval->ledgers; known < eval->ledgers + eval->ledger_count; known++)
        if (strcmp(known->path, path) == 0) {
            free(path);
            return known;
        }
    Ledger *ledger = &eval->ledgers[eval->ledger_count++];
    return ledger_open(ledger, path, error) ? ledger : NULL;
}

static bool run_all(Eval *eval, Error *error) {
    Comparison *all = &eval->all;
    int count = all->cities * (all->policies + 1);
    all->experiments = NEW(Experiment, 2 * count);
    eval->ledgers = NEW(Ledger, count);
    Experiment *reversed = all->experiments + count; /* as cities are listed smallest first */
    for (int i = 0; i < count; i++) {
        const EvalCity *city = &eval->cities[i / (all->policies + 1)];
        int column = i % (all->policies + 1);
        const EvalPolicy *policy = &eval->policies[column];
        unsigned own = column < all->policies ? ~(unsigned)WITHOUT_POLICY : WITHOUT_POLICY;
        all->experiments[i] = reversed[count - 1 - i] =
            (Experiment){.city = city->benchmark,
                         .folder = city->folder,
                         .name = city->name,
                         .checkpoint = policy->checkpoint,
                         .flatten = policy->flatten,
                         .variants = all->variants & own,
                         .tenths = all->tenths,
                         .ledger = open_ledger(eval, city, policy, error)};
        if (!all->experiments[i].ledger)
            return false;
    }
    return run_experiments(&eval->lab, count, reversed, error);
}

bool run_eval(const EvalRequest *request, FILE *out, Error *error) {
    Eval eval = {.request = request};
    bool ok = laboratory_open(&eval.lab, request->device, request->seeds, error) &&
              take_seconds(&eval, error) &&
              for_each_item(&eval, "METHODS", request->methods, take_method, error) &&
              for_each_item(&eval, "ALPHAS", request->alphas, take_alpha, error) &&
              for_each_item(&eval, "CITIES", request->cities, take_city, error) &&
              take_policies(&eval, error) && run_all(&eval, error);
    if (ok)
        write_comparison(out, &eval.all);
    for (int i = 0; i < eval.ledger_count; i++) {
        ledger_close(&eval.ledgers[i]);
        free((char *)eval.ledgers[i].path);
    }
    for (int i = 0; i < eval.all.cities; i++) {
        free(eval.cities[i].folder);
        free(eval.cities[i].name);
    }
    free(eval.ledgers);
    free(eval.all.experiments);
    laboratory_close(&eval.lab);
    return ok;
}
