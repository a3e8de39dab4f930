/* A city while it is being read: the checks on links and demand that both layouts share. Add
 * every link, settle them, add the demand, and finish. Errors name the table's current row. */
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
    int32_t *lines; /* [from][to]: the line that gave the link, or later the demand; 0 if none */
    Stop *district; /* the same for stops that streets connect */
    Oddities loops, uneven;
} CityDraft;

void draft_begin(CityDraft *draft, int stops);
void draft_free(CityDraft *draft);

/* These two take their number from that column of the current row. */
typedef bool DraftPair(CityDraft *draft, Table *table, int column, int from, int to, Error *error);
DraftPair draft_link, draft_demand;

bool draft_settle_links(CityDraft *draft, const char *links_path, Error *error);

/* Leaves draft->city finished. */
bool draft_finish(CityDraft *draft, const char *demand_path, Error *error);
