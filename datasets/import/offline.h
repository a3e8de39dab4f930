/* A map file can name an address, and GDAL has many ways to go there. */
#pragma once

#include "base/error.h"

/* As memory_guard, but on a thread of its own, for which Linux then opens no socket. The caller's
 * threads are left as they were. */
bool run_offline(bool (*work)(void *context, Error *error), void *context, Error *error);
