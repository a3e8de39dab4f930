/* Synthetic cities with more of what real ones have: streets of unequal speed, times that are
 * rounded, stops that are near enough to walk between, and some where no route may end. */
#pragma once

#include "base/rng.h"
#include "transit/model/city.h"

/* A finished city, in which streets connect all stops. Only one `for_service` may have walks. */
City *generate_uneven_city(int stops, bool for_service, Rng rng, Error *error);
