/* A city on its way in from real data. An importer fills in stops, links, demand and today's
 * lines; datasets/import/finish.h makes of them a city that can be planned. */
#pragma once

#include "datasets/formats/census.h"
#include "datasets/formats/city_files.h"
#include "datasets/formats/city_map.h"
#include "datasets/import/summary.h"
#include "transit/model/service.h"

/* Where a stop of a feed went. */
typedef struct {
    int feed; /* from 0 */
    char *id;
    int stop; /* of the city; -1 if that was dropped */
} StopMatch;

/* Start from all zeros, or with the name and limits that the user gave. */
typedef struct {
    City *city;
    CityInfo info;
    Network existing, fixed; /* today's buses, and the rail and other lines that stay */
    Service service;         /* all that runs today, with headways */
    double timetabled_buses; /* the feeds' own bus-hours an hour */
    LIST(StopMatch) matches;
    CityMap map;
    Census census;
    Summary summary;
    Notes notes;
} Import;

/* Makes the city, with room for ids and names. */
void import_begin(Import *import, int stops, PositionKind position_kind);

/* Links two stops both ways, to a thousandth of a minute and within the limits on a link. */
void import_link(Import *import, int a, int b, double minutes);

/* The same, and says why the link is believed to be there. */
void import_link_from(Import *import, int a, int b, double minutes, LinkSource source);

/* Adds to the demand, unless both ends are one stop or either is -1, for outside the city. */
void import_trips(Import *import, int from, int to, double trips);

void import_free(Import *import);
