/* The three sources of an imported city's demand. Each adds to the city's, and to the summary. */
#pragma once

#include "datasets/import/areas.h"
#include "datasets/import/gis/gis.h"
#include "datasets/import/import.h"
#include "datasets/import/keys.h"

typedef struct {
    const char *table, *survey; /* at most one; with neither, demand is modelled */
    const char *columns;    /* the table's from, to and trips, with commas between; may be NULL */
    double trips;           /* an hour, in the model; 0 leaves it to the importer */
    double typical_minutes; /* the drive that the model makes likeliest */
} DemandOptions;

/* The table, a list or a matrix, as arcs between the numbers that `ids` gives. */
bool read_flows(Import *import, const DemandOptions *demand, const Keys *ids, Arcs *flows,
                Error *error);

/* The same, as the city's demand. `ids` gives each id's stop, or the number of stops if it has
 * none. */
bool read_demand_table(Import *import, const DemandOptions *demand, const Keys *ids, Error *error);

/* Where trips to or from outside leave the city. */
typedef struct {
    Point metres;
    int stop;
} Crossover;

typedef LIST(Crossover) Crossovers;

typedef struct {
    const Areas *areas;
    Gis *gis;                  /* for x and y columns; may be NULL */
    Crossovers crossovers;     /* without any, trips that leave the city are dropped */
    const char *transit_modes; /* those redirected, with commas between; NULL for the usual words */
} Survey;

/* Adds the places in a table to the survey's crossovers. */
bool read_crossovers(Import *import, const char *path, Survey *survey, Error *error);

/* Rows of two places, an expansion factor and a mode. */
bool read_survey(Import *import, const char *path, const Survey *survey, Error *error);

/* A gravity model on `drives`, in minutes: each stop sends trips in proportion to `sends`, and
 * shares them among the others by what they `draw` and how long the drive is. */
void model_demand(Import *import, const Graph *drives, const double *sends, const double *draws,
                  double trips, double typical_minutes);

/* Models demand from those amounts at the city's stops. One may be NULL, and the other then stands
 * in for it. */
void model_from_people(Import *import, const Graph *drives, const double *people,
                       const double *jobs, const DemandOptions *demand);

/* Scales the city's demand, which adds up to `total`, to `trips`, and rounds it to four digits. In
 * a large city, pools the smallest flows. Returns the new sum. */
double round_demand(City *city, double total, double trips);

/* A column's number of trips. */
bool read_trips(Table *table, int column, const char *what, double *trips, Error *error);
