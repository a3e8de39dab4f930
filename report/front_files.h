/* A front on disk: front.csv, front.svg, and a file for each network or service. */
#pragma once

#include "base/listing.h"
#include "evo/pareto/archive.h"

/* What differs between the front of `front` and that of `redesign`. */
typedef struct {
    const char *columns[3];      /* of front.csv */
    const char *folder, *ending; /* of the entries' files */
    const char *entries;         /* what they are, for the plot */
    const char *axes[MEASURES];
    const char *const files[4]; /* those that are always written; ends with NULL */
} FrontForm;

extern const FrontForm NETWORK_FRONT, SERVICE_FRONT;

/* Of that entry, relative to the folder, and to be freed. */
char *front_entry_file(const FrontForm *form, int entry);

/* Writes one entry's file. */
typedef struct {
    bool (*write)(const void *context, const Network *network, const char *path, Error *error);
    const void *context;
} NetworkWriter;

/* Adds the files of the entries that the folder has, from the first up to one that is missing. */
void front_list_entries(Listing *names, const FrontForm *form, const char *folder);

/* Into an empty folder. `name` is the city's. */
bool front_write(const ParetoArchive *front, const FrontForm *form, NetworkWriter writer,
                 const City *city, const char *name, const char *folder, Error *error);
