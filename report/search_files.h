/* What `plan` and `front` leave beside their networks: progress.csv and front.csv. */
#pragma once

#include "report/report.h"

bool progress_write(const ProgressRow *rows, int count, const char *path, Error *error);

/* Each sets `rows`, to be freed even on failure. */
bool progress_read(ProgressRow **rows, int *count, const char *path, Error *error);
bool front_read(FrontRow **rows, int *count, const char *path, Error *error);

/* The path, to be freed, of the file that goes with a routes file, or NULL. Each looks beside it. A
 * front may also be in the folder above, if it lists those routes. */
char *progress_find(const char *routes_path);
char *front_find(const char *routes_path);
