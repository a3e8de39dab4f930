/* Fails the Nth change to the disk, for every N, in each command that writes a folder. The folder
 * holds an earlier output, which the user has edited and added to. */
#include <ftw.h>
#include <libgen.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/listing.h"
#include "test/support/program.h"

#define INPUTS "test/compat/inputs/"
#define GRID "test/compat/0.1.0/stored/grid"
#define SEARCH " --iterations 1 --population 1 --threads 1 --method anneal --device cpu"

enum { MAX_WORDS = 32, MAX_FILES = 128 };

static const char *program;

typedef struct {
    const char *old, *new; /* commands, without --out */
    const char *edited, *fault;
} Trial;

/* The files that can be read in a folder, hidden ones too. */
typedef struct {
    Listing names;
    char *texts[MAX_FILES];
} Contents;

static Contents contents_of(const char *folder) {
    Error error;
    Listing all = {0};
    Contents contents = {0};
    assert_ok(listing_add_all(&all, folder, &error), &error);
    for (int i = 0; i < all.count; i++) {
        const char *name = all.names[i];
        char *path = format_text("%s/%s", folder, name);
        if (file_exists(path) && !strstr(name, "backup-") && !strstr(name, ".routeloom-work") &&
            !strstr(name, ".routeloom-lock") && !strstr(name, ".tmp") &&
            !strstr(name, "unfinished")) {
            assert_true(contents.names.count < MAX_FILES);
            contents.texts[contents.names.count] = file_read(path, 1 << 24, &(size_t){0}, &error);
            listing_add(&contents.names, name);
        }
        free(path);
    }
    listing_free(&all);
    return contents;
}

static void contents_free(Contents *contents) {
    for (int i = 0; i < contents->names.count; i++)
        free(contents->texts[i]);
    listing_free(&contents->names);
}

static bool holds(const Contents *contents, const char *name, const char *text) {
    int at = listing_find(&contents->names, name);
    return at >= 0 && strcmp(contents->texts[at], text) == 0;
}

static bool tells_the_time(const char *name) {
    return strstr("metrics.json progress.csv report.html .routeloom-files", name);
}

/* Whether each of its files is as in `whole`. With `old`, one that holds times need only differ
 * from that. */
static bool is_part_of(const Contents *part, const Contents *whole, const Contents *old) {
    for (int i = 0; i < part->names.count; i++) {
        const char *name = part->names.names[i], *text = part->texts[i];
        if (old && tells_the_time(name) ? holds(old, name, text) : !holds(whole, name, text))
            return false;
    }
    return true;
}

static bool is_all_of(const Contents *part, const Contents *whole, const Contents *old) {
    return part->names.count == whole->names.count && is_part_of(part, whole, old);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    return remove(path);
}

/* Not through base/file.h, which waits for the disk. */
static void put(const char *folder, const char *name, const char *mode, const char *text) {
    char *path = format_text("%s/%s", folder, name);
    assert_true(make_parents(path));
    FILE *stream = fopen(path, mode);
    assert_non_null(stream);
    fputs(text, stream);
    fclose(stream);
    free(path);
}

static void reset(const char *folder, const Contents *contents) {
    nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    for (int i = 0; i < contents->names.count; i++)
        put(folder, contents->names.names[i], "w", contents->texts[i]);
}

static Run run_failing(const char *line, const char *out, int write) {
    char number[16], *text = format_text("%s", line), *rest = text;
    snprintf(number, sizeof number, "%d", write);
    setenv("FAILING_WRITE", number, 1);
    const char *words[MAX_WORDS + 3] = {program};
    int count = 1;
    for (; rest && count < MAX_WORDS; count++) {
        words[count] = strsep(&rest, " ");
        if (strcmp(words[count], "TOWN") == 0)
            words[count] = scratch_path("town");
    }
    words[count] = "--out";
    words[count + 1] = out;
    Run run = program_wait(command_start(words, NULL));
    free(text);
    return run;
}

/* The edited file is in a backup, and nothing else is left of the interrupted run. */
static void check_recovered(const Trial *trial, const Contents *old, const Contents *new) {
    const char *out = scratch_path("out");
    Contents now = contents_of(out), kept = contents_of(scratch_path("out/backup-1"));
    assert_true(is_all_of(&now, new, old));
    assert_true(is_part_of(&kept, old, NULL));
    assert_true(listing_find(&kept.names, trial->edited) >= 0);
    assert_false(file_exists(scratch_path("out/.routeloom-work")));
    assert_false(file_exists(scratch_path("out/.routeloom-lock")));
    contents_free(&now);
    contents_free(&kept);
}

/* Returns whether the folder is the new one. */
static bool check_whole(const Trial *trial, Run run, int write, const Contents *old,
                        const Contents *new) {
    bool killed = strstr(trial->fault, "kill");
    bool may_lack = strstr(trial->fault, "no-links") && killed;
    Contents now = contents_of(scratch_path("out"));
    bool (*is)(const Contents *, const Contents *, const Contents *) =
        may_lack ? is_part_of : is_all_of;
    bool is_new = is(&now, new, old);
    if (!is_new && (run.status == 0 || !is(&now, old, NULL)))
        fail_msg("write %d left a mixture, or the old with status %d: %s", write, run.status,
                 run.err);
    if (killed ? run.status != 128 + SIGKILL
               : run.status != 0 && (run.status != 1 || !strstr(run.err, "No space left")))
        fail_msg("write %d: status %d: %s", write, run.status, run.err);
    assert_true(holds(&now, "notes.txt", "mine") && holds(&now, "networks/2026.txt", "mine too"));
    contents_free(&now);
    return is_new;
}

static void fail_each_in_turn(void **state) {
    const Trial *trial = *state;
    const char *out = scratch_path("out"), *emulator = getenv("EMULATOR");
    if (emulator && *emulator)
        skip();
    setenv("DISK_FAULT", trial->fault, 1);
    reset(out, &(Contents){0});
    assert_status(run_failing(trial->old, out, 0), 0);
    put(out, trial->edited, "a", "\n");
    put(out, "notes.txt", "w", "mine");
    put(out, "networks/2026.txt", "w", "mine too");
    Contents old = contents_of(out);
    assert_status(run_failing(trial->new, out, 0), 0);
    Contents new = contents_of(out);
    check_recovered(trial, &old, &new);

    int ends[2] = {0};
    reset(out, &old);
    for (int write = 1;; write++) {
        Run run = run_failing(trial->new, out, write);
        if (!strstr(run.err, "a write fails"))
            break;
        bool is_new = check_whole(trial, run, write, &old, &new);
        ends[is_new]++;
        if (*trial->fault) {
            assert_status(run_failing(trial->new, out, 0), 0);
            check_recovered(trial, &old, &new);
        }
        if (is_new || *trial->fault)
            reset(out, &old);
    }
    assert_true(ends[false] > 10 && ends[true] > 3);
    contents_free(&old);
    contents_free(&new);
}

static int import_town(void **state) {
    return RUN("import", "gtfs", "test/compat/inputs/feed", "--out", scratch_path("town")).status;
}

#define TRIAL(old, new, edited, fault)                                                             \
    {                                                                                              \
        .name = new " " fault, .test_func = fail_each_in_turn, .initial_state = &(Trial) {         \
            old, new, edited, fault                                                                \
        }                                                                                          \
    }
#define GENERATE(fault) TRIAL("generate --stops 9", "generate --stops 8", "links.csv", fault)
#define FRONT(fault)                                                                               \
    TRIAL("front " GRID " --routes 3" SEARCH, "front " GRID " --routes 2 --min-stops 6" SEARCH,    \
          "networks/0002.txt", fault)

int main(int argc, char **argv) {
    char *folder = format_text("%s", argv[0]), *path = format_text("%s/routeloom", dirname(folder));
    program = path;
    setenv("ASAN_OPTIONS", "detect_leaks=0", 1); /* which would take most of the time */
    const struct CMUnitTest tests[] = {
        GENERATE(""),
        GENERATE("lasting"),
        GENERATE("no-links"),
        GENERATE("no-links kill"),
        FRONT(""),
        FRONT("kill"),
        TRIAL("import tntp " INPUTS "tntp", "import gtfs " INPUTS "feed", "nodes.csv", ""),
        TRIAL("import gtfs " INPUTS "feed", "import tntp " INPUTS "tntp", "service.csv", ""),
        TRIAL("plan " GRID " --alpha 0" SEARCH, "plan " GRID SEARCH, "routes.txt", ""),
        TRIAL("redesign TOWN --buses 9" SEARCH, "redesign TOWN" SEARCH, "service.csv", ""),
        TRIAL("redesign TOWN --front --headways 30" SEARCH,
              "redesign TOWN --front --headways 20,30" SEARCH, "front.csv", ""),
    };
    int status = cmocka_run_group_tests(tests, import_town, NULL);
    free(folder);
    free(path);
    return status;
}
