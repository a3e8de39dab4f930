/* The two halves of report_write, for a caller that wants the figures too. */
#pragma once

#include <jansson.h>

#include "report/report.h"

/* A new object with all that the page shows. Each of its "networks" has a "summary". */
json_t *report_data(const Report *report);

bool report_write_page(const json_t *data, const char *path, Error *error);
