/* The walks between an imported city's stops. */
#pragma once

#include "datasets/import/import.h"

/* `metres` has each stop's place. */
void add_walks(Import *import, const Point *metres);
