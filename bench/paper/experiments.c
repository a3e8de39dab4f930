#include "bench/paper/experiments.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/search.h"
#include "base/memory.h"

bool laboratory_open(Laboratory *lab, const char *device, const char *seeds, Error *error) {
    *lab = (Laboratory){.seeds = NEW(int, strlen(seeds) + 1)};
    while (*(seeds += strspn(seeds, " ,"))) {
        char *end;
        int length = (int)strcspn(seeds, " ,");
        long seed = strtol(seeds, &end, 10);
        if (end != seeds + length || seed < 0 || seed > INT32_MAX)
            return fail_input(error, "a seed is a whole number from 0, not '%.*s'", length, seeds);
        lab->seeds[lab->seed_count++] = (int)seed;
        seeds = end;
    }
    lab->backend = strcmp(device, "cuda") == 0 ? cuda_backend(error) : choose_cpu(NULL, error);
    return lab->backend && (lab->seed_count || fail_input(error, "SEEDS is empty"));
}

void laboratory_close(Laboratory *lab) {
    free(lab->seeds);
}

char *benchmark_folder(const char *data, Benchmark city) {
    static const char *const folders[BENCHMARKS] = {"mandl1", "mumford0", "mumford1", "mumford2",
                                                    "mumford3"};
    return format_text("%s/benchmarks/%s", data, folders[city]);
}

/* The runs for one city, alpha and seed. Those that search from LC-100 share it. */
typedef struct {
    const Experiment *experiment;
    Cell cell;
    int seed;
    unsigned variants;
} Job;

static const unsigned FROM_LC_100 = ONLY(EA) | ONLY(NEA) | ONLY(NEURAL_ONLY) | ONLY(NEA_LONG);

static PlanSettings settings_for(Variant variant, int seed) {
    static const Method methods[VARIANTS] = {
        [LC_100] = METHOD_LC,       [EA] = METHOD_EA,      [NEA] = METHOD_NEA,
        [NEURAL_ONLY] = METHOD_NEA, [PC_EA] = METHOD_PCEA, [NEA_LONG] = METHOD_NEA,
        [PC_EA_LONG] = METHOD_PCEA, [LC_40K] = METHOD_LC};
    PlanSettings settings = default_settings(methods[variant]);
    settings.seed = (uint64_t)seed;
    settings.rebuild_only = variant == NEURAL_ONLY;
    settings.iterations *= variant == NEA_LONG || variant == PC_EA_LONG ? 10 : 1;
    settings.samples = variant == LC_40K ? 40000 : settings.samples;
    return settings;
}

static bool enter(Job job, const Problem *problem, const Plan *plan, Error *error) {
    Ledger *ledger = job.experiment->ledger;
    Score score = score_network(problem, &plan->best.network);
    Result result = {job.cell,
                     job.seed,
                     {score.outcome.cost, score.outcome.trip_minutes, score.outcome.route_minutes,
                      score.transfers[0], score.transfers[1], score.transfers[2],
                      score.transfers[3], score.feasible}};
    bool ok;
#pragma omp critical(ledger)
    {
        ok = ledger_has(ledger, job.cell, job.seed) || ledger_add(ledger, result, error);
        fprintf(stderr, "%-8s alpha %.1f seed %d %-11s cost %.4f\n", job.experiment->name,
                problem->alpha, job.seed, VARIANT_NAMES[job.cell.variant], score.outcome.cost);
    }
    return ok;
}

static bool run_variants(const Device *device, const Problem *problem, const Policy *policy,
                         Job job, Error *error) {
    Plan first = {0};
    bool ok = true;
    job.variants |= job.variants & FROM_LC_100 ? ONLY(LC_100) : 0;
    for (job.cell.variant = LC_100; ok && job.cell.variant < VARIANTS; job.cell.variant++) {
        if (!(job.variants & ONLY(job.cell.variant)))
            continue;
        PlanSettings settings = settings_for(job.cell.variant, job.seed);
        if (FROM_LC_100 & ONLY(job.cell.variant)) {
            settings.start = &first.best.network;
            settings.link_demand = first.linked_demand;
        }
        Plan plan;
        ok = plan_network(device, problem, policy, settings, &(Watch){0}, &plan, error) &&
             enter(job, problem, &plan, error);
        if (job.cell.variant == LC_100)
            first = plan;
        else
            solution_free(&plan.best);
    }
    solution_free(&first.best);
    return ok;
}

static SearchOptions options_for(Job job) {
    SearchOptions options = search_defaults();
    options.problem.city = job.experiment->folder;
    options.problem.alpha = job.cell.tenths / 10.0;
    options.device.seed = (uint64_t)job.seed;
    options.checkpoint = job.experiment->checkpoint;
    options.settings.flatten = job.experiment->flatten;
    return options;
}

static bool run_job(const Laboratory *lab, Job job, Error *error) {
    SearchOptions options = options_for(job);
    char *own = job.experiment->checkpoint_each
                    ? format_text("%s/seed%d.safetensors", options.checkpoint, job.seed)
                    : NULL;
    Problem problem;
    Device device = {0};
    Policy policy;
    bool ok = problem_load(&problem, &(CityInfo){0}, &options.problem, FOR_PLANNING, NULL, error) &&
              device_open(&device, lab->backend, 1, error) &&
              settings_load_policy(&options.settings, &policy, device.workers[0],
                                   own ? own : options.checkpoint, error) &&
              run_variants(&device, &problem, &policy, job, error);
    device_close(&device);
    problem_unload(&problem);
    free(own);
    return ok;
}

/* Just as `routeloom plan` does it. */
static bool run_timed(const Laboratory *lab, Job job, Error *error) {
    SearchOptions options = options_for(job);
    options.settings.method = job.cell.variant == ANNEAL ? METHOD_ANNEAL : METHOD_AUTO;
    options.device.choice = lab->backend->wide ? DEVICE_CUDA : DEVICE_CPU;
    options.time_limit = lab->seconds;
    Search search;
    PlanResult result = {0};
    bool ok = search_open(&search, SEARCH_PLAN, &options, NULL, error) &&
              search_plan(&search, (Watch){0}, &result, error) &&
              enter(job, &search.problem, &result.plan, error);
    solution_free(&result.plan.best);
    search_close(&search);
    return ok;
}

static int list_jobs(const Laboratory *lab, int count, const Experiment *experiments, Job *jobs) {
    int listed = 0;
    for (int s = 0; s < lab->seed_count; s++)
        for (const Experiment *own = experiments; own < experiments + count; own++)
            for (int tenths = 0; tenths <= 10; tenths++) {
                Job job = {own, {own->city, LC_100, tenths}, lab->seeds[s], 0};
                for (Variant variant = LC_100; variant < VARIANTS; variant++)
                    if (!ledger_has(own->ledger, (Cell){own->city, variant, tenths}, job.seed))
                        job.variants |= own->variants & ONLY(variant);
                if (job.variants && (own->tenths & ONLY(tenths)))
                    jobs[listed++] = job;
            }
    return listed;
}

bool run_experiments(const Laboratory *lab, int count, const Experiment *experiments,
                     Error *error) {
    Job *jobs = NEW(Job, lab->seed_count * count * 11);
    int listed = list_jobs(lab, count, experiments, jobs);
    atomic_bool failed = false;
#pragma omp parallel for schedule(dynamic) if (!lab->backend->wide)
    for (int i = 0; i < listed; i++) {
        Job job = jobs[i];
        job.variants &= ~(unsigned)TIMED;
        Error own;
        if (!failed && job.variants && !run_job(lab, job, &own)) {
            error_share(error, &own);
            failed = true;
        }
    }
    for (Job *job = jobs; job < jobs + listed; job++)
        for (job->cell.variant = ANNEAL; job->cell.variant < VARIANTS; job->cell.variant++)
            if (!failed && (job->variants & ONLY(job->cell.variant)))
                failed = !run_timed(lab, *job, error);
    free(jobs);
    return !failed;
}
