/* Finds the zone or stop that a table's id means, even after a spreadsheet has changed the id. */
#pragma once

#include "datasets/import/keys.h"

typedef enum {
    MATCH_NONE,
    MATCH_EXACT,
    MATCH_NUMBER, /* the same whole number in another form: 007, 7.0 or 7E+00 for 7 */
    MATCH_BLOCK,  /* a block of the US census, in that block group or tract */
} MatchKind;

typedef struct {
    MatchKind kind;
    int number; /* -1 without a match */
} IdMatch;

typedef struct {
    const Keys *ids;
    Keys numbers; /* from the ids that are whole numbers, written plainly; INT_MAX if two are one */
} IdMatcher;

IdMatcher id_matcher_new(const Keys *ids);
void id_matcher_free(IdMatcher *matcher);

IdMatch id_match(const IdMatcher *matcher, const char *id);

/* The id that has no match, and the likely reason. To be freed. */
char *explain_unknown_id(const IdMatcher *matcher, const char *id);
