/* Replaces a set of files in a folder at one instant, and touches nothing else there.
 *
 * The new files wait in SWAP_NEW, and the old ones get second names in `old` beside it. Each name
 * in the folder then becomes a symbolic link through `current`, which leads to `old`. One rename
 * turns `current` to the new files, and each then takes the place of its link. So wherever a run is
 * killed, every name shows the old set or every name shows the new one.
 *
 * On a file system without links the old files all leave before the first new one comes: a kill can
 * leave part of a set, until the next swap_settle, but never a mixture.
 *
 * Hold the folder's lock throughout. */
#pragma once

#include "base/listing.h"

#define SWAP_WORK ".routeloom-work"
#define SWAP_NEW SWAP_WORK "/new"

/* Turns each of `names` to its file in SWAP_NEW, or to none if there is none. With `keep`, the old
 * files will become a backup. Follow with swap_settle, even if this fails. */
bool swap_files(const char *folder, const Listing *names, bool keep, Error *error);

/* Finishes a swap that has turned, undoes one that has not, and removes SWAP_WORK. If it makes a
 * backup, it frees `*kept` and sets it to that path. */
bool swap_settle(const char *folder, char **kept, Error *error);
