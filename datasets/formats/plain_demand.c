#include "datasets/formats/plain_demand.h"

#include <string.h>

#include "datasets/formats/number.h"
#include "transit/model/groups.h"

static bool is_plain(char character) {
    return (unsigned char)character > ' ' && character != ',' && character != '"' &&
           character != '\'';
}

/* Copies the field, and moves past it and the `end` that must follow. */
static bool take_field(const char **at, char end, char field[static MAX_ID_BYTES + 1]) {
    int length = 0;
    for (; length < MAX_ID_BYTES && is_plain((*at)[length]); length++)
        field[length] = (*at)[length];
    field[length] = '\0';
    if ((*at)[length] != end)
        return false;
    *at += length + 1;
    return true;
}

/* -1 on failure. Lists are mostly sorted, so `likeliest` often saves a search. */
static int take_stop(const char **at, const StopIndex *index, int likeliest) {
    const char *id = index->city->ids[likeliest], *text = *at;
    for (; is_plain(*id) && *id == *text; id++)
        text++;
    if (!*id && *text == ',') {
        *at = text + 1;
        return likeliest;
    }
    char field[MAX_ID_BYTES + 1];
    return take_field(at, ',', field) ? stop_index_find(index, field) : -1;
}

void take_plain_demand(CityBuilder *builder, const StopIndex *index, Table *table) {
    City *city = builder->city;
    if (table->separator != ',' || table->width != 3 || table->places[0] != 0 ||
        table->places[1] != 1)
        return;
    char field[MAX_ID_BYTES + 1];
    Number trips;
    for (int from = 0, to = 0;; to = to + 1 < city->stops ? to + 1 : 0) {
        const char *at = table->next;
        if ((from = take_stop(&at, index, from)) < 0 || (to = take_stop(&at, index, to)) < 0 ||
            !take_field(&at, '\n', field) || !number_parse(field, &trips))
            return;
        size_t pair = city_at(city, from, to);
        if (!(trips.value >= 0 && trips.value <= MAX_PAIR_TRIPS) || trips.may_group || from == to ||
            groups_find(builder->districts, from) != groups_find(builder->districts, to) ||
            builder->lines[pair])
            return;
        city->demand[pair] = trips.value;
        builder->lines[pair] = (int32_t)table->next_line++;
        table->next = at;
    }
}
