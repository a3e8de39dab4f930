#include "test/support/program.h"

#include <fcntl.h>
#include <jansson.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/file.h"

enum { PATIENCE_SECONDS = 300, POLL_MICROSECONDS = 1000, MAX_ARGUMENTS = 64 };

const char *scratch_file(const char *name, const char *text) {
    Error error = {0};
    const char *path = scratch_path(name);
    assert_ok(file_write(path, text, strlen(text), &error), &error);
    return path;
}

static char *read_whole(const char *path) {
    Error error = {0};
    size_t size = 0;
    char *text = file_read(path, 1 << 30, &size, &error);
    assert_ok(text, &error);
    return text;
}

const char *file_text(const char *path) {
    static char **texts;
    static size_t count;
    char *text = read_whole(path);
    texts = reallocate(texts, count + 1, sizeof *texts);
    return texts[count++] = text;
}

static const char *new_capture_path(void) {
    static int count;
    char name[32];
    snprintf(name, sizeof name, "captured-%d", count++);
    return scratch_file(name, ""); /* under an emulator, a spawn returns before it opens any */
}

Run program_start(const char *const *arguments, const char *out_path) {
    const char *argv[MAX_ARGUMENTS + 2] = {getenv("ROUTELOOM")};
    if (!argv[0])
        fail_msg("set ROUTELOOM to the program's path, as `make test` does");
    for (int i = 0; arguments[i]; i++) {
        assert_true(i < MAX_ARGUMENTS);
        argv[i + 1] = arguments[i];
    }
    return command_start(argv, out_path);
}

Run command_start(const char *const *argv, const char *out_path) {
    Run run = {.out_path = out_path ? NULL : new_capture_path(), .err_path = new_capture_path()};

    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, out_path ? out_path : run.out_path,
                                     O_WRONLY | O_CREAT, 0600);
    posix_spawn_file_actions_addopen(&files, STDERR_FILENO, run.err_path, O_WRONLY | O_CREAT, 0600);

    /* Tests that run in the background would otherwise hand down an ignored SIGINT. */
    posix_spawnattr_t attributes;
    sigset_t all;
    sigfillset(&all);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigdefault(&attributes, &all);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF);

    int failure =
        posix_spawnp(&run.pid, argv[0], &files, &attributes, (char *const *)argv, environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&files);
    if (failure)
        fail_msg("cannot start %s: %s", argv[0], strerror(failure));
    return run;
}

/* Leaves the status to be collected. */
static bool has_ended(Run run) {
    siginfo_t info = {0};
    assert_int_equal(waitid(P_PID, (id_t)run.pid, &info, WEXITED | WNOHANG | WNOWAIT), 0);
    return info.si_pid != 0;
}

static void pause_or_give_up(Run run, double since) {
    usleep(POLL_MICROSECONDS);
    if (clock_seconds() - since < PATIENCE_SECONDS)
        return;
    kill(run.pid, SIGKILL);
    waitpid(run.pid, NULL, 0);
    fail_msg("gave up on the program, which said: %s", file_text(run.err_path));
}

Run program_wait(Run run) {
    for (double since = clock_seconds(); !has_ended(run);)
        pause_or_give_up(run, since);
    int status;
    assert_int_equal(waitpid(run.pid, &status, 0), run.pid);
    run.status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
    run.out = run.out_path ? file_text(run.out_path) : "";
    run.err = file_text(run.err_path);
    return run;
}

void program_await_message(Run run, const char *part) {
    for (double since = clock_seconds();; pause_or_give_up(run, since)) {
        bool ended = has_ended(run);
        char *said = read_whole(run.err_path);
        bool found = strstr(said, part);
        free(said);
        if (found)
            return;
        if (ended)
            fail_msg("the program ended without \"%s\": %s", part, program_wait(run).err);
    }
}

Run program_signal(Run run, int signal_number) {
    assert_int_equal(kill(run.pid, signal_number), 0);
    return program_wait(run);
}

void check_status(Run run, int expected, const char *file, int line) {
    if (run.status == expected)
        return;
    print_error("the exit status is %d, not %d; the program said: %s\n", run.status, expected,
                run.err);
    _fail(file, line);
}

void check_bad_input(Run run, const char *message, const char *file, int line) {
    check_status(run, 2, file, line);
    check_contains(run.err, message, file, line);
    assert_string_equal(run.out, "");
}

double json_figure(const char *text, const char *key) {
    json_t *object = json_loads(text, 0, NULL);
    const json_t *value = json_object_get(object, key);
    if (!json_is_number(value) && !json_is_boolean(value))
        fail_msg("there is no figure \"%s\" in: %s", key, text);
    double figure = json_is_true(value) ? 1 : json_number_value(value);
    json_decref(object);
    return figure;
}
