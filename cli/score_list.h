/* The figures of a file of several networks. */
#pragma once

#include "cli/commands.h"
#include "datasets/formats/route_file.h"
#include "transit/model/problem.h"

/* Prints a row for each, or one JSON object. The status is infeasible if any network is. */
Status report_list(const Problem *problem, const NetworkList *list, bool json);
