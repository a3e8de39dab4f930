/* Demand at a feed's stops, from zones' people and jobs or from a table of trips between zones. */
#pragma once

#include "datasets/import/gtfs/city_stops.h"
#include "datasets/import/zones/zones.h"

/* All zeros is empty. */
typedef struct {
    Zones zones;
    Arcs flows;   /* trips between zones, if there is a table */
    Graph shares; /* from each zone to its stops */
} ZoneDemand;

/* Reads the zones and any table, adds candidate stops to the city, and shares the zones among all
 * its stops. `roads` may be NULL. Follow with zone_demand_free, even on failure. */
bool zone_demand_read(ZoneDemand *demand, Import *import, CityStops *stops, Gis *gis,
                      const ZoneFile *file, const DemandOptions *options, const Roads *roads,
                      Error *error);

/* Fills in the city's demand. */
void zone_demand_apply(const ZoneDemand *demand, Import *import, const Graph *drives,
                       const DemandOptions *options);

void zone_demand_free(ZoneDemand *demand);
