/* The man page and the completion script, printed from the same tables of flags as --help. */
#pragma once

#include "cli/flags.h"

typedef struct {
    void (*begin)(const char *version);
    void (*describe)(const Flags *flags); /* once for each command, and each kind of import */
    void (*end)(void);
} Document;

extern const Document MAN_PAGE, BASH_COMPLETION;
