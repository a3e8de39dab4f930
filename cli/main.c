#include <errno.h>
#include <jansson.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/ranks.h"
#include "cli/commands.h"
#include "cli/help.h"
#include "cli/manual.h"
#include "cli/messages.h"

#define VERSION "0.1.0"

typedef struct {
    const char *name;
    Status (*run)(Flags *flags, Error *error);
    const char *summary, *example;
    bool shared; /* between ranks */
} Command;

static const Command commands[] = {
    {"import", run_import, "Build a city from a GTFS feed, from zones or from a TNTP network",
     "routeloom import gtfs feed.zip --out town", false},
    {"redesign", run_redesign, "Design lines and headways together, for a budget of buses",
     "routeloom redesign town --time-limit 60 --out plan", true},
    {"plan", run_plan, "Design a network of routes, by the benchmark's measures",
     "routeloom plan town --routes 12 --max-stops 15 --alpha 0.5 --out plan", true},
    {"front", run_front, "Find the trade-off between trip time and route time",
     "routeloom front town --time-limit 120 --out front", true},
    {"score", run_score, "Measure a network and check its constraints",
     "routeloom score town plan/routes.txt --json", false},
    {"report", run_report, "Draw and compare networks in one HTML file",
     "routeloom report town town/existing.txt plan/routes.txt --out report.html", false},
    {"export", run_export, "Write a network as GeoJSON or as a GTFS feed",
     "routeloom export gtfs town plan/routes.txt --out feed.zip", false},
    {"train", run_train, "Train a policy on synthetic cities",
     "routeloom train --seed 3 --out seed3.safetensors", true},
    {"inspect", run_inspect, "Look inside a policy, and draw its attention and heat map",
     "routeloom inspect builtin town --out maps.svg", false},
    {"generate", run_generate, "Write a synthetic city, or a data set of them for training",
     "routeloom generate --kind voronoi --stops 50 --out town", false},
};

static void print_overview(FILE *stream) {
    fputs("Usage: routeloom COMMAND [flags]\n\nDesigns bus networks.\n\n", stream);
    for (int i = 0; i < COUNT_OF(commands); i++)
        fprintf(stream, "  %-10s %s\n", commands[i].name, commands[i].summary);
    fputs("\n'routeloom help COMMAND' gives a command's flags and an example, and\n"
          "'routeloom --version' the version. 'routeloom help --man' prints the man page,\n"
          "and 'routeloom help --bash-completion' a script for bash.\n\n"
          "Exit status: 0 done, 2 bad usage or input, 3 infeasible network, 1 anything else.\n",
          stream);
}

static Flags flags_for(const Command *command, char **words) {
    return (Flags){.command = command->name,
                   .summary = command->summary,
                   .example = command->example,
                   .describe = print_help,
                   .words = words};
}

/* A command's table of flags exists only while it runs, so each is run as if for its --help. */
static Status print_document(const Document *document, Error *error) {
    char *words[] = {"--help", NULL};
    document->begin(VERSION);
    for (int i = 0; i < COUNT_OF(commands); i++) {
        Flags flags = flags_for(&commands[i], words);
        flags.describe = document->describe;
        commands[i].run(&flags, error);
    }
    document->end();
    return STATUS_DONE;
}

typedef struct {
    const Command *command;
    Flags *flags;
    Status status;
} Call;

static bool make_call(void *context, Error *error) {
    Call *call = context;
    call->status = call->command->run(call->flags, error);
    return true;
}

static Status guarded(const Command *command, Flags *flags, Error *error) {
    Call call = {.command = command, .flags = flags};
    return memory_guard(make_call, &call, error) ? call.status : STATUS_FAILED;
}

static Status run_command(const char *name, char **words, Error *error) {
    const char *names[COUNT_OF(commands)];
    for (int i = 0; i < COUNT_OF(commands); i++) {
        const Command *command = &commands[i];
        names[i] = command->name;
        if (strcmp(command->name, name) == 0) {
            Flags flags = flags_for(command, words);
            if (command->shared && !ranks_join(error))
                return status_of(error);
            return (Status)ranks_leave((int)guarded(command, &flags, error), error);
        }
    }
    const char *near = nearest_name(name, names, COUNT_OF(commands));
    if (near)
        fail_input(error, "there is no command '%s'; did you mean '%s'?", name, near);
    else
        fail_input(error, "there is no command '%s'; see 'routeloom --help'", name);
    return STATUS_BAD_INPUT;
}

static bool is_help(const char *word) {
    return strcmp(word, "help") == 0 || strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
}

static Status run(int argc, char **argv, Error *error) {
    if (argc < 2) {
        print_overview(stderr);
        return STATUS_BAD_INPUT;
    }
    if (strcmp(argv[1], "--version") == 0) {
        puts("routeloom " VERSION);
        return STATUS_DONE;
    }
    if (!is_help(argv[1]))
        return run_command(argv[1], argv + 2, error);
    if (argc > 2 && strcmp(argv[2], "--man") == 0)
        return print_document(&MAN_PAGE, error);
    if (argc > 2 && strcmp(argv[2], "--bash-completion") == 0)
        return print_document(&BASH_COMPLETION, error);
    if (argc > 2 && !is_help(argv[2]))
        return run_command(argv[2], (char *[]){"--help", NULL}, error);
    print_overview(stdout);
    return STATUS_DONE;
}

/* Jansson would otherwise leave out, unannounced, what it has no memory for. */
static void *json_allocate(size_t size) {
    return allocate(1, size);
}

int main(int argc, char **argv) {
    json_set_alloc_funcs(json_allocate, free);
    /* A closed pipe or a file size limit is then a failed write, reported like any other. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);

    Error error = {0};
    Status status = run(argc, argv, &error);
    if ((status == STATUS_FAILED || status == STATUS_BAD_INPUT) && error.kind != ERROR_NONE)
        print_error(&error);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        fprintf(stderr, "routeloom: cannot write to standard output: %s\n", strerror(errno));
        return STATUS_FAILED;
    }
    return (int)status;
}
