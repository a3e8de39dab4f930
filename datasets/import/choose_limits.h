/* Limits as today's network has them, but never so tight that no feasible network is known. */
#pragma once

#include "datasets/import/import.h"

/* Fills in the limits that the user left open, for a finished city. */
void choose_limits(Import *import);
