/* A made-up town with all that an import of a real one has: streets, water, people, jobs, walks and
 * a service today. It is for trying Routeloom out, and is no benchmark. */
#pragma once

#include "base/rng.h"
#include "datasets/import/import.h"

/* Fills in an import, which starts as for any other, with a finished city of so many stops. */
bool generate_town(Import *import, int stops, Rng rng, Error *error);
