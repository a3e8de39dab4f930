/* The library's errors and notes, as the command line shows them. */
#pragma once

#include "datasets/formats/notes.h"

/* flags_parse calls this with the running command's flags, whose names must be literals, and with
 * the words that the user typed. */
void messages_set_command(const char *const *flag_names, int count, char *const *words);

/* To be freed. Each `option_name` that is a flag of the running command becomes --option-name,
 * unless it is the user's own text: within quotes, or part of a word on the command line. */
char *message_with_flags(const char *message);

/* To standard error. Allocates nothing, as the error may be that memory ran out. */
void print_error(const Error *error);

/* To standard error. Leaves the list empty. */
void print_notes(Notes *notes);
