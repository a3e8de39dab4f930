#include "cli/import.h"

#include <stdio.h>
#include <string.h>

#include "cli/help.h"

static const struct {
    const char *name, *command;
    bool (*run)(Flags *flags, ImportJob *job, Error *error);
    const char *summary, *example;
} KINDS[] = {
    {"gtfs", "import gtfs", run_import_gtfs, "Build a city on the stops of a timetable",
     "routeloom import gtfs feed.zip --day tuesday --window 07:00-09:00 --out town"},
    {"zones", "import zones", run_import_zones,
     "Build a city from zones, roads and a travel survey",
     "routeloom import zones zones.gpkg --roads town.osm.pbf --survey trips.csv \\\n"
     "    --gtfs feed.zip --drop-unserved --out town"},
    {"tntp", "import tntp", run_import_tntp, "Build a city from a TNTP road network and trip table",
     "routeloom import tntp Anaheim --out anaheim"},
};

static void print_kinds(const Flags *flags) {
    printf("Usage: routeloom import KIND ... --out DIR\n\n%s.\n\n", flags->summary);
    for (int i = 0; i < COUNT_OF(KINDS); i++)
        printf("  %-7s %s\n", KINDS[i].name, KINDS[i].summary);
    printf("\n'routeloom import KIND --help' gives its flags.\n\nExample:\n  %s\n", flags->example);
}

static Status run_kind(int kind, const Flags *outer, char **words, Error *error) {
    Flags flags = {.command = KINDS[kind].command,
                   .summary = KINDS[kind].summary,
                   .example = KINDS[kind].example,
                   .describe = outer->describe,
                   .words = words};
    ImportJob job = {0};
    bool ok = KINDS[kind].run(&flags, &job, error);
    print_warnings(&job.import);
    if (ok)
        print_summary(&job);
    import_free(&job.import);
    return ok ? STATUS_DONE : status_of(error);
}

Status run_import(Flags *flags, Error *error) {
    const char *word = flags->words[0] ? flags->words[0] : "";
    for (int kind = 0; kind < COUNT_OF(KINDS); kind++)
        if (strcmp(word, KINDS[kind].name) == 0)
            return run_kind(kind, flags, flags->words + 1, error);
    if (flags->describe != print_help) { /* for the man page or the completion */
        flags->describe(flags);
        for (int kind = 0; kind < COUNT_OF(KINDS); kind++)
            run_kind(kind, flags, flags->words, error);
        return STATUS_DONE;
    }
    if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0) {
        print_kinds(flags);
        return STATUS_DONE;
    }
    fail_input(error, "import needs gtfs, zones or tntp first, as in: %s", flags->example);
    return STATUS_BAD_INPUT;
}
