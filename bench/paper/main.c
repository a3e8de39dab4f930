/* The program behind `make eval` and `make reproduce`. */
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/memory.h"
#include "bench/paper/eval.h"
#include "bench/paper/tables.h"

static const char USAGE[] =
    "usage: paper eval LEDGERS DEVICE SEEDS CITIES METHODS ALPHAS SECONDS CHECKPOINT...\n"
    "       paper STAGE LEDGER CHECKPOINTS DEVICE SEEDS  each seed with its own policy, where\n"
    "                                                    STAGE is costs, long, sweep or samples\n"
    "       paper write LEDGER PAGE FIGURES              the page's tables, and the figures\n"
    "SEEDS, CITIES, METHODS and ALPHAS are each one word, such as \"0 1 2\"";

/* Every combination of these sets. */
typedef struct {
    unsigned cities, variants, tenths;
} Grid;

static const struct {
    const char *name;
    Grid grid;
} STAGES[] = {
    {"costs", {ALL_CITIES, PAPER_METHODS, THREE_ALPHAS}},
    {"long", {ALL_CITIES, ONLY(NEA_LONG), ONLY(0) | ONLY(10)}},
    {"long", {ALL_CITIES, ONLY(PC_EA_LONG), ONLY(10)}},
    {"sweep", {LARGE_CITIES, PAPER_METHODS | ONLY(NEURAL_ONLY), ALL_ALPHAS}},
    {"samples", {ONLY(MUMFORD1), ONLY(LC_40K), THREE_ALPHAS}},
};

/* Each replaces what stands between "<!-- name -->" and the next "<!-- end -->". */
static const struct {
    const char *mark;
    void (*write)(FILE *out, const Ledger *ledger);
} TABLES[] = {
    {"<!-- claims -->\n", write_claims_table},
    {"<!-- costs -->\n", write_cost_table},
    {"<!-- passenger -->\n", write_passenger_table},
    {"<!-- operator -->\n", write_operator_table},
};

static bool write_page(const Ledger *ledger, const char *path, Error *error) {
    size_t size;
    char *page = file_read(path, 1 << 20, &size, error);
    SafeFile file = {0};
    bool ok = page && file_begin(&file, path, error);
    const char *rest = page;
    for (int i = 0; ok && i < COUNT_OF(TABLES); i++) {
        const char *mark = strstr(rest, TABLES[i].mark),
                   *end = mark ? strstr(mark, "<!-- end -->") : NULL;
        if (!end) {
            file_abandon(&file);
            ok =
                fail_at(error, path, 0, "the page lacks, in its turn, the mark %s", TABLES[i].mark);
            break;
        }
        fprintf(file.stream, "%.*s%s", (int)(mark - rest), rest, TABLES[i].mark);
        TABLES[i].write(file.stream, ledger);
        rest = end;
    }
    if (ok)
        fputs(rest, file.stream);
    free(page);
    return ok && file_commit(&file, error);
}

static bool run_grid(const Laboratory *lab, Grid grid, const char *checkpoints, Ledger *ledger,
                     Error *error) {
    Experiment experiments[BENCHMARKS];
    int count = 0;
    for (int city = BENCHMARKS - 1; city >= 0; city--)
        if (grid.cities & ONLY(city))
            experiments[count++] =
                (Experiment){.city = (Benchmark)city,
                             .folder = benchmark_folder(getenv("DATA"), (Benchmark)city),
                             .name = BENCHMARK_NAMES[city],
                             .checkpoint = checkpoints,
                             .checkpoint_each = true,
                             .variants = grid.variants,
                             .tenths = grid.tenths,
                             .ledger = ledger};
    bool ok = run_experiments(lab, count, experiments, error);
    for (int i = 0; i < count; i++)
        free((char *)experiments[i].folder);
    return ok;
}

static bool run_stage(char **argv, Ledger *ledger, Error *error) {
    Laboratory lab;
    bool ok = laboratory_open(&lab, argv[4], argv[5], error), known = false;
    for (int i = 0; ok && i < COUNT_OF(STAGES); i++)
        if (strcmp(argv[1], STAGES[i].name) == 0) {
            known = true;
            ok = run_grid(&lab, STAGES[i].grid, argv[3], ledger, error);
        }
    laboratory_close(&lab);
    return ok && (known || fail_input(error, "%s", USAGE));
}

static bool run(int argc, char **argv, Ledger *ledger, Error *error) {
    if (argc >= 10 && strcmp(argv[1], "eval") == 0)
        return run_eval(&(EvalRequest){argv[2], argv[3], argv[4], argv[5], argv[6], argv[7],
                                       argv[8], argc - 9, argv + 9},
                        stdout, error);
    if (argc == 5 && strcmp(argv[1], "write") == 0)
        return ledger_open(ledger, argv[2], error) && write_page(ledger, argv[3], error) &&
               write_figures(ledger, argv[4], error);
    if (argc != 6)
        return fail_input(error, "%s", USAGE);
    if (!getenv("DATA"))
        return fail_input(error, "set DATA to the folder of public data");
    return ledger_open(ledger, argv[2], error) && run_stage(argv, ledger, error);
}

int main(int argc, char **argv) {
    Error error = {0};
    Ledger ledger = {0};
    bool ok = run(argc, argv, &ledger, &error);
    ledger_close(&ledger);
    if (!ok)
        fprintf(stderr, "%s\n", error.message);
    return ok ? 0 : error.kind == ERROR_INPUT ? 2 : 1;
}
