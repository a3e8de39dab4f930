/* The program behind `make eval` and `make reproduce`. */
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/memory.h"
#include "bench/paper/experiments.h"
#include "bench/paper/tables.h"
#include "kernels/device.h"

static const char USAGE[] =
    "usage: paper eval LEDGER CHECKPOINT DEVICE SEED...    Table 2 for one policy\n"
    "       paper STAGE LEDGER CHECKPOINTS DEVICE SEED...  each seed with its own policy, where\n"
    "                                                      STAGE is costs, long, sweep or samples\n"
    "       paper write LEDGER PAGE FIGURES                the page's tables, and the figures";

enum { MAIN_METHODS = ONLY(LC_100) | ONLY(EA) | ONLY(NEA) | ONLY(PC_EA) };

static const struct {
    const char *name;
    Grid grid;
} STAGES[] = {
    {"eval", {ALL_CITIES, MAIN_METHODS, THREE_ALPHAS}},
    {"costs", {ALL_CITIES, MAIN_METHODS, THREE_ALPHAS}},
    {"long", {ALL_CITIES, ONLY(NEA_LONG), ONLY(0) | ONLY(10)}},
    {"long", {ALL_CITIES, ONLY(PC_EA_LONG), ONLY(10)}},
    {"sweep", {LARGE_CITIES, MAIN_METHODS | ONLY(NEURAL_ONLY), ALL_ALPHAS}},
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

static bool read_seeds(char **words, int count, int *seeds, Error *error) {
    for (int i = 0; i < count; i++) {
        char *end;
        long seed = strtol(words[i], &end, 10);
        if (end == words[i] || *end || seed < 0 || seed > INT32_MAX)
            return fail_input(error, "a seed is a whole number from 0, not '%s'", words[i]);
        seeds[i] = (int)seed;
    }
    return true;
}

static bool run_stage(int argc, char **argv, Ledger *ledger, Error *error) {
    bool eval = strcmp(argv[1], "eval") == 0, known = false;
    int *seeds = NEW(int, argc);
    Laboratory lab = {.data = getenv("DATA"),
                      .checkpoint = argv[3],
                      .checkpoint_each = !eval,
                      .seed_count = argc - 5,
                      .seeds = seeds};
    lab.backend = strcmp(argv[4], "cuda") == 0 ? cuda_backend(error) : choose_cpu(NULL, error);
    bool ok = lab.backend && read_seeds(argv + 5, lab.seed_count, seeds, error);
    for (int i = 0; ok && i < COUNT_OF(STAGES); i++)
        if (strcmp(argv[1], STAGES[i].name) == 0) {
            known = true;
            ok = run_experiments(&lab, STAGES[i].grid, ledger, error);
        }
    if (ok && eval)
        write_cost_table(stdout, ledger);
    free(seeds);
    return ok && (known || fail_input(error, "%s", USAGE));
}

int main(int argc, char **argv) {
    Error error = {0};
    Ledger ledger = {0};
    bool ok = argc >= 5 ? ledger_open(&ledger, argv[2], &error) : fail_input(&error, "%s", USAGE);
    if (ok && strcmp(argv[1], "write") == 0)
        ok = write_page(&ledger, argv[3], &error) && write_figures(&ledger, argv[4], &error);
    else if (ok && !getenv("DATA"))
        ok = fail_input(&error, "set DATA to the folder of public data");
    else if (ok)
        ok = run_stage(argc, argv, &ledger, &error);
    ledger_close(&ledger);
    if (!ok)
        fprintf(stderr, "%s\n", error.message);
    return ok ? 0 : error.kind == ERROR_INPUT ? 2 : 1;
}
