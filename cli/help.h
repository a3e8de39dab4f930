/* A command's --help, made from its table of flags. */
#pragma once

#include "cli/flags.h"

void print_help(const Flags *flags);

/* Such as "auto, cpu or cuda"; to be freed. */
char *list_choices(const Flag *flag);
