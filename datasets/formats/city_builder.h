/* A city while it is being read: the checks on links and demand that both layouts share. Add
 * every link, settle them, do the same with any walks, add the demand, and finish. Errors name the
 * table's current row. */
#pragma once

#include "datasets/formats/table.h"
#include "transit/model/city.h"

#define MAX_PAIR_TRIPS 1e15

/* Rows of one odd kind, which get one note among them. */
typedef struct {
    long count, first_line;
} Oddities;

/* Set `notes` and leave the rest zero. */
typedef struct {
    Notes *notes;
    City *city;
    int32_t *lines; /* [from][to]: the line that gave the link or, later, the demand; 0 if none */
    int *districts; /* groups of the stops that streets connect */
    int walk_room;
    Oddities loops, uneven;
} CityBuilder;

void builder_begin(CityBuilder *builder, int stops);
void builder_free(CityBuilder *builder);

/* These take their number from that column of the current row. */
typedef bool AddPair(CityBuilder *builder, Table *table, int column, int from, int to,
                     Error *error);
AddPair builder_add_link, builder_add_walk, builder_add_demand;

bool builder_settle_links(CityBuilder *builder, const char *links_path, Error *error);
void builder_settle_walks(CityBuilder *builder, const char *walks_path);

/* Leaves builder->city finished. */
bool builder_finish(CityBuilder *builder, const char *demand_path, Error *error);
