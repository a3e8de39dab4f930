#include "cli/messages.h"

#include <ctype.h>
#include <string.h>

#include "base/memory.h"

enum { MAX_NAMES = 128 };

/* A process runs one command, and prints its error after the command's own flags are gone. */
static struct {
    int count;
    const char *names[MAX_NAMES];
    char *const *words;
} command;

void messages_set_command(const char *const *flag_names, int count, char *const *words) {
    command.count = min_int(count, MAX_NAMES);
    memcpy(command.names, flag_names, (size_t)command.count * sizeof *flag_names);
    command.words = words;
}

/* The flag of the option whose opening backquote is at `text`, or NULL. */
static const char *flag_at(const char *text) {
    for (int i = 0; *text == '`' && i < command.count; i++) {
        const char *name = command.names[i], *at = text + 1;
        if (strncmp(name, "--", 2) != 0)
            continue;
        for (name += 2; *name && *at == (*name == '-' ? '_' : *name); name++)
            at++;
        if (!*name && *at == '`')
            return command.names[i];
    }
    return NULL;
}

/* The length of the user's text that begins at `at`, or 0. An apostrophe within a word neither
 * opens nor closes a quotation. */
static size_t users_text_at(const char *message, const char *at) {
    for (char *const *word = command.words; word && *word; word++) {
        const char *equals = **word == '-' ? strchr(*word, '=') : NULL;
        const char *text = equals ? equals + 1 : *word;
        if (strchr(text, '`') && strncmp(at, text, strlen(text)) == 0)
            return strlen(text);
    }
    if ((*at != '\'' && *at != '"') || (at > message && at[-1] != ' '))
        return 0;
    for (const char *end = at; (end = strchr(end + 1, *at));)
        if (!isalnum((unsigned char)end[1]))
            return (size_t)(end + 1 - at);
    return 0;
}

/* In place: a flag's two dashes take the room of the two backquotes. */
static char *show_flags(char *message) {
    for (char *at = message; *at;) {
        size_t own = users_text_at(message, at);
        const char *flag = own ? NULL : flag_at(at);
        if (flag)
            at = mempcpy(at, flag, strlen(flag));
        else
            at += own ? own : 1;
    }
    return message;
}

char *message_with_flags(const char *message) {
    return show_flags(format_text("%s", message));
}

void print_error(const Error *error) {
    Error shown = *error;
    fprintf(stderr, "routeloom: %s\n", show_flags(shown.message));
}

void print_notes(Notes *notes) {
    for (int i = 0; i < notes->count; i++)
        fprintf(stderr, "note: %s\n", show_flags(notes->lines[i]));
    notes_free(notes);
}
