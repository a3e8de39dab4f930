/* Runs the program that $ROUTELOOM names, as a user would but without a shell. */
#pragma once

#include <sys/types.h>

#include "test/support/testing.h"

typedef struct {
    const char *out_path, *err_path;
    pid_t pid;

    /* Set once it has ended. The texts last until the test program ends. */
    int status; /* 128 plus the signal's number if one killed it */
    const char *out, *err;
} Run;

#define ARGUMENTS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* RUN("score", city, routes) waits for the end; START leaves that to program_wait. */
#define RUN(...) program_wait(START(__VA_ARGS__))
#define START(...) program_start(ARGUMENTS(__VA_ARGS__), NULL)

/* Standard output goes to `out_path` if that is not NULL, and is then not captured. */
Run program_start(const char *const *arguments, const char *out_path);

/* Any other program, from the PATH: the first of `argv`. */
Run command_start(const char *const *argv, const char *out_path);

/* Each kills the program and fails the test if it has to wait for minutes. */
Run program_wait(Run run);
void program_await_message(Run run, const char *part); /* on standard error */

/* Sends the signal and waits for the end. */
Run program_signal(Run run, int signal_number);

/* Shows standard error if the status is another. */
#define assert_status(run, expected) check_status(run, expected, __FILE__, __LINE__)
void check_status(Run run, int expected, const char *file, int line);

/* Bad usage or input: status 2, that message, and nothing on standard output. */
#define assert_bad_input(run, message) check_bad_input(run, message, __FILE__, __LINE__)
void check_bad_input(Run run, const char *message, const char *file, int line);

/* A number in a text that must be exactly one JSON object. True is 1 and false 0. */
double json_figure(const char *text, const char *key);

/* Writes a scratch file, with any folders above it, and returns its path. */
const char *scratch_file(const char *name, const char *text);

/* A file's contents, which last until the test program ends. */
const char *file_text(const char *path);
