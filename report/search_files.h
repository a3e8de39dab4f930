/* What the searches leave beside their networks: metrics.json, progress.csv and front.csv. */
#pragma once

#include "base/file.h"
#include "report/report.h"

/* Fifteen digits print 0.1 as 0.1. */
enum { METRICS_STYLE = JSON_INDENT(2) | JSON_REAL_PRECISION(15) };

bool metrics_write(const json_t *object, const char *path, Error *error);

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
