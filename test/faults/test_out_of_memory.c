/* Fails one allocation of a command at a time. By default it tries a few of each command's, spread
 * over the run; ALLOCATIONS_TRIED=100000 tries them all. */
#include <ftw.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>

#include "test/support/program.h"

#define INPUTS "test/compat/inputs/"
#define STORED "test/compat/0.1.0/stored/"

enum { USUAL_TRIES = 8, MAX_WORDS = 32 };

static const char *program, *out;

/* OUT is a scratch path, and TOWN an imported city. */
static Run run_failing(const char *line, long allocation) {
    char number[32], *text = format_text("%s", line), *rest = text;
    snprintf(number, sizeof number, "%ld", allocation);
    setenv("FAILING_ALLOCATION", number, 1);
    const char *words[MAX_WORDS + 1] = {program};
    for (int i = 1; rest && i < MAX_WORDS; i++) {
        const char *word = strsep(&rest, " ");
        if (strncmp(word, "TOWN", 4) == 0) {
            char name[64];
            snprintf(name, sizeof name, "town%s", word + 4);
            word = scratch_path(name);
        }
        words[i] = strcmp(word, "OUT") == 0 ? out : word;
    }
    Run run = program_wait(command_start(words, NULL));
    free(text);
    return run;
}

static long allocations_of(Run run) {
    const char *report = strstr(run.err, "allocations: ");
    return report ? strtol(report + strlen("allocations: "), NULL, 10) : -1;
}

static int is_temporary(const char *path, const struct stat *status, int kind) {
    return strstr(strrchr(path, '/'), ".tmp") != NULL;
}

static void fail_each_in_turn(void **state) {
    static int commands;
    const char *line = *state, *wanted = getenv("ALLOCATIONS_TRIED");
    const char *emulator = getenv("EMULATOR");
    if (emulator && *emulator)
        skip();
    char name[32];
    snprintf(name, sizeof name, "command%d/out", commands++);
    out = scratch_path(name);
    Run whole = run_failing(line, 0);
    if (strstr(whole.err, "needs GDAL"))
        skip();
    assert_status(whole, 0);
    long total = allocations_of(whole), tries = wanted ? strtol(wanted, NULL, 10) : USUAL_TRIES;
    tries = tries < total ? tries : total;
    int failures = 0;
    for (long i = 0; i < tries; i++) {
        long allocation = 1 + (2 * i + 1) * total / (2 * tries);
        Run run = run_failing(line, allocation);
        if (run.status == 0 && allocations_of(run) < allocation)
            continue; /* threads shared the work in another way, and needed fewer */
        if (run.status != 1 || !strstr(run.err, "routeloom: out of memory"))
            fail_msg("allocation %ld of %ld: status %d: %s", allocation, total, run.status,
                     run.err);
        failures++;
    }
    assert_true(failures > 0);
    *strchr(name, '/') = '\0';
    assert_int_not_equal(ftw(scratch_path(name), is_temporary, 8), 1);
}

static int import_town(void **state) {
    return RUN("import", "gtfs", "test/compat/inputs/feed", "--out", scratch_path("town")).status;
}

#define COMMAND(line)                                                                              \
    { .name = (line), .test_func = fail_each_in_turn, .initial_state = (line) }

int main(int argc, char **argv) {
    char *folder = format_text("%s", argv[0]), *path = format_text("%s/routeloom", dirname(folder));
    program = path;
    setenv("ASAN_OPTIONS", "detect_leaks=0", 1); /* abandoned work loses its temporary blocks */
    const struct CMUnitTest tests[] = {
        COMMAND("generate --stops 12 --out OUT --json"),
        COMMAND("generate --cities 10 --stops 6 --out OUT"),
        COMMAND("import gtfs " INPUTS "feed --out OUT --json"),
        COMMAND("import gtfs " INPUTS "feed --roads " INPUTS "roads.geojson --zones " INPUTS
                "zones.csv --people adults --reach 300 --out OUT"),
        COMMAND("import zones " INPUTS "zones.csv --roads " INPUTS
                "roads.geojson --reach 700 --gtfs " INPUTS "feed --out OUT"),
        COMMAND("import tntp " INPUTS "tntp --out OUT"),
        COMMAND("score " STORED "town " STORED "town/existing.txt --json"),
        COMMAND("score TOWN TOWN/service.csv --json"),
        COMMAND("plan " STORED "grid --iterations 2 --threads 2 --device cpu --out OUT"),
        COMMAND(
            "plan " STORED
            "grid --method nea --samples 4 --iterations 1 --link-demand --threads 2 --device cpu"),
        COMMAND("front " STORED "grid --iterations 1 --threads 2 --device cpu --out OUT"),
        COMMAND("report TOWN TOWN/service.csv --out OUT"),
        COMMAND("export gtfs TOWN TOWN/service.csv --out OUT"),
        COMMAND("redesign TOWN --iterations 1 --threads 2 --device cpu --out OUT"),
        COMMAND("redesign TOWN --front --iterations 1 --threads 2 --device cpu --out OUT"),
        COMMAND("report " STORED "grid " STORED "plan/routes.txt --out OUT"),
        COMMAND("inspect " STORED "paper.safetensors " STORED
                "grid --samples 2 --threads 2 --device cpu --out OUT"),
        COMMAND("train --data " STORED "cities.gz --epochs 1 --threads 2 --device cpu --out OUT"),
        COMMAND("train --recipe best --data " STORED
                "cities.gz --rollouts 2 --epochs 1 --threads 2 --device cpu --out OUT"),
    };
    int status = cmocka_run_group_tests(tests, import_town, NULL);
    free(folder);
    free(path);
    return status;
}
