/* Synthetic cities that are less alike than the paper's: with sparse streets as well as dense ones,
 * short links as well as long ones, and demand that is even, follows gravity or has a few centres.
 */
#pragma once

#include "base/rng.h"
#include "transit/model/city.h"

/* A finished city, in which streets connect all stops. */
City *generate_varied_city(int stops, Rng rng, Error *error);
