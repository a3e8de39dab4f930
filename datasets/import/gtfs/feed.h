/* The files of a GTFS feed, in a zip archive or a folder, at its top or in a subfolder. */
#pragma once

#include "datasets/import/import.h"

typedef struct {
    Import *import; /* takes the notes and the count of skipped rows */
    const char *path;
    struct zip *zip; /* NULL for a folder */
    char *inside;    /* the subfolder and a slash, or empty */
} Feed;

/* Follow with feed_close, even on failure. */
bool feed_open(Feed *feed, const char *path, Import *import, Error *error);
void feed_close(Feed *feed);

typedef struct {
    const char *name;
    const Column *columns;
    int column_count;
    ReadRow *read;
    bool optional; /* it may then be missing or empty */
} FeedFile;

bool feed_read(Feed *feed, FeedFile file, void *context, Error *error);

/* A column's whole number, from `least` to `most`. */
bool read_whole(Table *table, int column, const char *what, int least, int most, int *whole,
                Error *error);
