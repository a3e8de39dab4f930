/* The commands, one to a file. main.c lists them and prints the error that one leaves. */
#pragma once

#include "cli/flags.h"

/* The program's exit status. */
typedef enum { STATUS_DONE, STATUS_FAILED, STATUS_BAD_INPUT, STATUS_INFEASIBLE } Status;

static inline Status status_of(const Error *error) {
    return error->kind == ERROR_NONE    ? STATUS_DONE
           : error->kind == ERROR_INPUT ? STATUS_BAD_INPUT
                                        : STATUS_FAILED;
}

/* Each adds its flags, parses them and does its work. */
Status run_plan(Flags *flags, Error *error);
Status run_front(Flags *flags, Error *error);
Status run_redesign(Flags *flags, Error *error);
Status run_score(Flags *flags, Error *error);
Status run_import(Flags *flags, Error *error);
Status run_report(Flags *flags, Error *error);
Status run_export(Flags *flags, Error *error);
Status run_train(Flags *flags, Error *error);
Status run_inspect(Flags *flags, Error *error);
Status run_generate(Flags *flags, Error *error);
