/* Stops by the ids that users' files give them. */
#pragma once

#include <stdio.h>

#include "transit/model/city.h"

enum { MAX_ID_BYTES = 200, STOP_SLOTS = 1 << 14 };

typedef struct {
    const City *city;
    Stop slots[STOP_SLOTS]; /* a hash table of stop + 1; 0 is free */
} StopIndex;

/* Returns the first stop whose id an earlier stop has too, or -1. */
int stop_index_build(StopIndex *index, const City *city);

/* -1 if no stop has that id. */
int stop_index_find(const StopIndex *index, const char *id);

/* Why the text cannot be a stop's id, or NULL if it can. */
const char *id_fault(const char *id);

/* In quotes if the id holds a quote, a separator of CSV or one of `separators`. */
void print_stop_id(FILE *stream, const City *city, int stop, const char *separators);
