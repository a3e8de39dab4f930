/* Files that would otherwise be lost go to a new folder beside them: backup-1, backup-2 and so on.
 * They keep their names there, so a set of them still works. */
#pragma once

#include "base/error.h"

/* The path, to be freed, of the first such folder that `folder` does not have yet. */
char *backup_path(const char *folder);

/* Moves those of the files that exist, all or none, to a backup beside the first. Sets `kept` to
 * its path, to be freed, or to NULL if there was nothing to keep. */
bool backup_files(const char *const *paths, int count, char **kept, Error *error);
