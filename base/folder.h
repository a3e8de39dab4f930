/* An output folder, which changes as a whole or not at all: on a full disk, when the run is killed,
 * and when another run writes there too. Files that are no part of the output stay as they are.
 *
 * If a file that is replaced or removed is not as a run wrote it, the earlier set becomes a backup
 * (base/backup.h). */
#pragma once

#include "base/inputs.h"

typedef struct {
    const char *path;
    /* Every name that this kind of output may have, ending with NULL; or NULL. An earlier file of
     * such a name is removed if it is not written again. */
    const char *const *names;
    const Inputs *inputs; /* replacing one of these is refused; may be NULL */
    const char *start;    /* an input that may be replaced, and is then kept; may be NULL */

    char note[1024]; /* set by folder_write: what to tell the user of a backup, or empty */
} OutputFolder;

/* Finds out, before long work starts, whether each of its names could be written. */
bool folder_check(const OutputFolder *folder, Error *error);

/* `write` puts the whole output into `staging`, an empty folder, through base/file.h. */
bool folder_write(OutputFolder *folder,
                  bool (*write)(void *context, const char *staging, Error *error), void *context,
                  Error *error);

/* Removes the files that runs wrote there and nobody has changed, and the folder if that is all. */
void folder_remove(const char *path);
