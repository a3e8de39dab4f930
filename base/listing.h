/* The files in a folder, by their paths from it. */
#pragma once

#include "base/error.h"

/* Start from all zeros. Sorted, and without repeats. */
typedef struct {
    int count;
    char **names;
} Listing;

void listing_add(Listing *listing, const char *name);
int listing_find(const Listing *listing, const char *name); /* -1 if it is not there */
void listing_free(Listing *listing);

/* Both add all but folders, and find nothing in a folder that is missing. The first goes to any
 * depth. The second takes a shell pattern, with wildcards only after its last slash. */
bool listing_add_all(Listing *listing, const char *folder, Error *error);
bool listing_add_matches(Listing *listing, const char *folder, const char *pattern, Error *error);
