/* What the searches leave beside their networks: progress.csv and front.csv. */
#pragma once

#include "base/file.h"
#include "report/report.h"

/* For routes, and for a service. */
bool progress_write(const ProgressRow *rows, int count, const char *path, Error *error);
bool service_progress_write(const ProgressRow *rows, int count, const char *path, Error *error);

/* Each sets `rows`, to be freed even on failure. */
bool progress_read(ProgressRow **rows, int *count, const char *path, bool service, Error *error);
bool front_read(FrontRow **rows, int *count, const char *path, bool service, Error *error);

/* The path, to be freed, of the file that goes with a route file or a service file, or NULL. Each
 * looks beside it, and passes over a file without the columns of that kind. A front may also be in
 * the folder above, if it lists that network. */
char *progress_find(const char *network_path, bool service);
char *front_find(const char *network_path, bool service);
