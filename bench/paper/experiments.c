#include "bench/paper/experiments.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/memory.h"
#include "datasets/formats/city_files.h"
#include "evo/plan.h"
#include "transit/eval/score.h"

/* The runs for one city, alpha and seed. Those that search from LC-100 share it. */
typedef struct {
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

static bool enter(Ledger *ledger, Job job, const Problem *problem, const Plan *plan, Error *error) {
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
        fprintf(stderr, "%-8s alpha %.1f seed %d %-11s cost %.4f\n", BENCHMARK_NAMES[job.cell.city],
                problem->alpha, job.seed, VARIANT_NAMES[job.cell.variant], score.outcome.cost);
    }
    return ok;
}

static bool run_variants(const Device *device, const Problem *problem, const Policy *policy,
                         Job job, Ledger *ledger, Error *error) {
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
             enter(ledger, job, problem, &plan, error);
        if (job.cell.variant == LC_100)
            first = plan;
        else
            solution_free(&plan.best);
    }
    solution_free(&first.best);
    return ok;
}

static bool run_job(const Laboratory *lab, Job job, Ledger *ledger, Error *error) {
    static const char *const folders[BENCHMARKS] = {"mandl1", "mumford0", "mumford1", "mumford2",
                                                    "mumford3"};
    char *folder = format_text("%s/benchmarks/%s", lab->data, folders[job.cell.city]);
    char *own = format_text("%s/seed%d.safetensors", lab->checkpoint, job.seed);
    CityInfo info = {0};
    City *city = city_read(folder, &info, NULL, error);
    Problem problem = {.city = city,
                       .limits = info.limits,
                       .alpha = job.cell.tenths / 10.0,
                       .transfer = to_ticks(5)};
    Device device = {0};
    Policy policy;
    bool ok = city && device_open(&device, lab->backend, 1, error) &&
              policy_load(&policy, device.workers[0], lab->checkpoint_each ? own : lab->checkpoint,
                          error) &&
              run_variants(&device, &problem, &policy, job, ledger, error);
    device_close(&device);
    city_free(city);
    free(own);
    free(folder);
    return ok;
}

/* Seed by seed, and the largest city first, so that the threads finish together. */
static int list_jobs(const Laboratory *lab, Grid grid, const Ledger *ledger, Job *jobs) {
    int count = 0;
    for (int s = 0; s < lab->seed_count; s++)
        for (int city = BENCHMARKS - 1; city >= 0; city--)
            for (int tenths = 0; tenths <= 10; tenths++) {
                Job job = {{(Benchmark)city, LC_100, tenths}, lab->seeds[s], 0};
                for (Variant variant = LC_100; variant < VARIANTS; variant++)
                    if (!ledger_has(ledger, (Cell){job.cell.city, variant, tenths}, job.seed))
                        job.variants |= grid.variants & ONLY(variant);
                if (job.variants && (grid.cities & ONLY(city)) && (grid.tenths & ONLY(tenths)))
                    jobs[count++] = job;
            }
    return count;
}

bool run_experiments(const Laboratory *lab, Grid grid, Ledger *ledger, Error *error) {
    Job *jobs = NEW(Job, lab->seed_count * BENCHMARKS * 11);
    int count = list_jobs(lab, grid, ledger, jobs);
    atomic_bool failed = false;
#pragma omp parallel for schedule(dynamic) if (!lab->backend->wide)
    for (int i = 0; i < count; i++) {
        Error own;
        if (!failed && !run_job(lab, jobs[i], ledger, &own)) {
            error_share(error, &own);
            failed = true;
        }
    }
    free(jobs);
    return !failed;
}
