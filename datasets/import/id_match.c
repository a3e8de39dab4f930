#include "datasets/import/id_match.h"

#include <fnmatch.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <strings.h>

#include "datasets/formats/number.h"

enum { NUMBER_BYTES = 40, BLOCK_DIGITS = 15, GROUP_DIGITS = 12, TRACT_DIGITS = 11 };

#define DIGITS "0123456789"

static bool is_like(const char *text, const char *pattern) {
    return fnmatch(pattern, text, FNM_EXTMATCH | FNM_CASEFOLD) == 0;
}

/* The digits of a whole number, without zeros before them. False for any other text, and for
 * 6.999E+10, of which some are lost. */
static bool plain_number(const char *id, char plain[static NUMBER_BYTES]) {
    size_t digits = strspn(id, DIGITS);
    const char *rest = id + digits;
    if (!digits || strlen(id) >= NUMBER_BYTES)
        return false;
    double value;
    size_t decimals = *rest == '.' || *rest == ',' ? strspn(rest + 1, DIGITS) : 0;
    const char *after = rest + decimals + (decimals > 0);
    if (*rest != '.' && number_parse_grouped(id, &value))
        return value < 1e15 && value == floor(value) &&
               snprintf(plain, NUMBER_BYTES, "%.0f", value) > 0;
    if (digits == 1 && strncasecmp(after, "E+", 2) == 0) {
        char *end;
        return strtol(after + 2, &end, 10) == (long)decimals && end > after + 2 && !*end &&
               snprintf(plain, NUMBER_BYTES, "%c%.*s", *id, (int)decimals, rest + 1) > 0;
    }
    if (*after || decimals > 2 || (decimals && strspn(rest + 1, "0") < decimals))
        return false;
    size_t zeros = strspn(id, "0");
    zeros -= zeros == digits;
    snprintf(plain, NUMBER_BYTES, "%.*s", (int)(digits - zeros), id + zeros);
    return true;
}

IdMatcher id_matcher_new(const Keys *ids) {
    IdMatcher matcher = {.ids = ids};
    char plain[NUMBER_BYTES];
    for (const Key *key = ids->keys; ids->slots && key < ids->keys + ids->slots; key++)
        if (key->bytes && plain_number(key->bytes, plain) &&
            add_id(&matcher.numbers, plain, key->number) != key->number)
            keys_set(&matcher.numbers, plain, strlen(plain), INT_MAX);
    return matcher;
}

void id_matcher_free(IdMatcher *matcher) {
    keys_free(&matcher->numbers);
}

static IdMatch match_number(const IdMatcher *matcher, const char *plain, size_t length,
                            MatchKind kind) {
    int number = keys_find(&matcher->numbers, plain, length);
    return number < 0 || number == INT_MAX ? (IdMatch){MATCH_NONE, -1} : (IdMatch){kind, number};
}

/* The code of a state may begin with a zero. */
static bool is_block(const char *plain) {
    return strlen(plain) == BLOCK_DIGITS || strlen(plain) == BLOCK_DIGITS - 1;
}

IdMatch id_match(const IdMatcher *matcher, const char *id) {
    IdMatch match = {MATCH_EXACT, find_id(matcher->ids, id)};
    char plain[NUMBER_BYTES];
    if (match.number >= 0)
        return match;
    if (!plain_number(id, plain))
        return (IdMatch){MATCH_NONE, -1};
    size_t length = strlen(plain);
    match = match_number(matcher, plain, length, MATCH_NUMBER);
    for (int digits = GROUP_DIGITS; match.number < 0 && is_block(plain) && digits >= TRACT_DIGITS;
         digits--)
        match = match_number(matcher, plain, length - (size_t)(BLOCK_DIGITS - digits), MATCH_BLOCK);
    return match;
}

/* The id that differs only in case; or with NULL, the first of all. NULL if there is none. */
static const char *known_id(const Keys *ids, const char *like) {
    const Key *found = NULL;
    for (const Key *key = ids->keys; ids->slots && key < ids->keys + ids->slots; key++)
        if (key->bytes && (!like || strcasecmp(key->bytes, like) == 0) &&
            (!found || key->number < found->number))
            found = key;
    return found ? found->bytes : NULL;
}

char *explain_unknown_id(const IdMatcher *matcher, const char *id) {
    const char *twin = known_id(matcher->ids, id), *first = known_id(matcher->ids, NULL);
    const char *mend = "; load the column as text, and save it again";
    char plain[NUMBER_BYTES];
    bool number = plain_number(id, plain), brief = strlen(id) < NUMBER_BYTES;
    if (!*id)
        return format_text("an id is blank");
    if (twin)
        return format_text("'%s' differs in case from the id '%s'", id, twin);
    if (number && find_id(&matcher->numbers, plain) == INT_MAX)
        return format_text("'%s' could be several ids, which differ in the zeros before them%s", id,
                           mend);
    if (brief && is_like(id, "[0-9]?([.,]+([0-9]))E++([0-9])"))
        return format_text("'%s' is a number that a spreadsheet has cut short%s", id, mend);
    if (brief && (is_like(id, "+([0-9])[-/.]+([0-9])[-/.]+([0-9])") ||
                  is_like(id, "+([0-9])[-. ][a-z][a-z][a-z]") ||
                  is_like(id, "[a-z][a-z][a-z][-. ][0-9][0-9]")))
        return format_text("'%s' may be an id that a spreadsheet has turned into a date%s", id,
                           mend);
    bool alike = first && (strlen(first) == strlen(id) ||
                           (number && is_block(plain) && strlen(first) >= TRACT_DIGITS - 1));
    return format_text("'%.200s' is none of the ids, such as '%s'; %s", id, first ? first : "",
                       alike ? "it may be outside the city"
                             : "it may be outside the city, or the ids may be of another kind");
}
