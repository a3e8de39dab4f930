/* Services on disk: a table of line,headway,stops,minutes,mode. docs/service.md has the details. */
#pragma once

#include "datasets/formats/notes.h"
#include "transit/model/service.h"

/* A file without a `version` column is of version 1, and so we write none. */
enum { SERVICE_FILE_VERSION = 1 };

/* Whether the file's header is a service's. False for a file that cannot be read, and for a pipe,
 * which can be read only once. */
bool is_service_file(const char *path);

/* Every pattern has at least two stops, and a time for each hop from its own minutes or from the
 * streets. A failure leaves the service empty. `notes` may be NULL. */
bool service_read(Service *service, const char *path, const City *city, Notes *notes, Error *error);

/* Numbers read back exactly. */
bool service_write(const Service *service, const char *path, const City *city, Error *error);
