/* The files of a GTFS feed, in a zip archive or a folder. */
#pragma once

#include "datasets/import/gtfs/zipped.h"
#include "datasets/import/import.h"

typedef struct {
    Import *import;        /* takes the notes and the count of skipped rows */
    const char *path;      /* of the folder or the archive, which may be inside another */
    const Zipped *archive; /* NULL for a folder */
    const char *inside;    /* the subfolder and a slash, or empty */
} Feed;

typedef struct {
    const char *name;
    const Column *columns;
    int column_count;
    ReadRow *read;
    bool optional; /* it may then be missing or empty */
} FeedFile;

/* A row that cannot be split, or that `read` refuses, is skipped with a warning, unless many are.
 */
bool feed_read(Feed *feed, FeedFile file, void *context, Error *error);

/* A column's whole number, from `least` to `most`. */
bool read_whole(Table *table, int column, const char *what, int least, int most, int *whole,
                Error *error);
