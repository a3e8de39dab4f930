#include "datasets/formats/stop_index.h"

#include <csv.h>
#include <ctype.h>
#include <string.h>

#include "base/rng.h"

_Static_assert(STOP_SLOTS > 2 * MAX_CITY_STOPS, "probes are short only in a sparse table");

/* The slot that holds the id, or the free one where it belongs. */
static size_t find_slot(const StopIndex *index, const char *id) {
    uint64_t hash = 0;
    for (const char *at = id; *at; at++)
        hash = 257 * hash + (unsigned char)*at;
    char buffer[16];
    size_t slot = scramble(hash) % STOP_SLOTS;
    while (index->slots[slot] &&
           strcmp(city_stop_id(index->city, index->slots[slot] - 1, buffer), id) != 0)
        slot = (slot + 1) % STOP_SLOTS;
    return slot;
}

int stop_index_build(StopIndex *index, const City *city) {
    *index = (StopIndex){.city = city};
    for (int stop = 0; stop < city->stops; stop++) {
        char buffer[16];
        size_t slot = find_slot(index, city_stop_id(city, stop, buffer));
        if (index->slots[slot])
            return stop;
        index->slots[slot] = (Stop)(stop + 1);
    }
    return -1;
}

int stop_index_find(const StopIndex *index, const char *id) {
    return index->slots[find_slot(index, id)] - 1;
}

const char *id_fault(const char *id) {
    _Static_assert(MAX_ID_BYTES == 200, "as the message says");
    if (!*id)
        return "the stop's id is missing";
    if (strlen(id) > MAX_ID_BYTES)
        return "the id is longer than the limit of 200 bytes";
    for (const char *at = id; *at; at++)
        if (iscntrl((unsigned char)*at))
            return "the id holds a tab, a line end or a control code";
    return NULL;
}

void print_stop_id(FILE *stream, const City *city, int stop, const char *separators) {
    char buffer[16];
    const char *id = city_stop_id(city, stop, buffer);
    if (strpbrk(id, "\",;|\t") || strpbrk(id, separators))
        csv_fwrite(stream, id, strlen(id));
    else
        fputs(id, stream);
}
