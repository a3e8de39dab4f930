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

/* At any depth, and all but folders. A folder that is missing has none. */
bool listing_add_all(Listing *listing, const char *folder, Error *error);
