#include "report/journey_data.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "report/values.h"

static json_t *base64(const uint8_t *bytes, size_t size) {
    static const char DIGITS[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    char *text = NEW(char, size / 3 * 4 + 5), *out = text;
    for (size_t at = 0; at < size; at += 3) {
        uint32_t group = 0;
        for (size_t i = 0; i < 3; i++)
            group = group << 8 | (at + i < size ? bytes[at + i] : 0);
        for (size_t i = 0; i < 4; i++)
            *out++ = (char)(at + i <= size ? DIGITS[group >> (18 - 6 * i) & 63] : '=');
    }
    json_t *value = json_string(text);
    free(text);
    return value;
}

/* By destination and then origin. "pairs" has a bit for each, from the lowest, which is set if it
 * has trips. "shares" has those pairs' shares of all trips, as little-endian floats. */
static json_t *demand_data(const City *city) {
    if (city->demand_pairs > MAX_PAGE_PAIRS)
        return json_null();
    size_t size = (city_at(city, city->stops, 0) + 7) / 8, bit = 0, used = 0;
    uint8_t *pairs = NEW(uint8_t, size), *shares = allocate((size_t)city->demand_pairs, 4);
    for (int to = 0; to < city->stops; to++)
        for (int from = 0; from < city->stops; from++, bit++) {
            double trips = city->demand[city_at(city, from, to)];
            if (trips <= 0)
                continue;
            pairs[bit / 8] |= (uint8_t)(1 << bit % 8);
            uint32_t word;
            memcpy(&word, &(float){(float)(trips / city->total_demand)}, sizeof word);
            for (int i = 0; i < 4; i++)
                shares[used++] = (uint8_t)(word >> 8 * i);
        }
    json_t *demand =
        json_pack("{so so}", "pairs", base64(pairs, size), "shares", base64(shares, used));
    free(pairs);
    free(shares);
    return demand;
}

static int busiest_stop(const City *city) {
    double *own = NEW(double, city->stops), *around = NEW(double, city->stops);
    for (int from = 0; from < city->stops; from++)
        for (int to = 0; to < city->stops; to++) {
            own[from] += city->demand[city_at(city, from, to)];
            own[to] += city->demand[city_at(city, from, to)];
        }
    for (int w = 0; w < city->walk_count; w++) {
        around[city->walks[w].a] += own[city->walks[w].b];
        around[city->walks[w].b] += own[city->walks[w].a];
    }
    int best = 0;
    for (int stop = 1; stop < city->stops; stop++)
        best = own[stop] + around[stop] > own[best] + around[best] ? stop : best;
    free(own);
    free(around);
    return best;
}

json_t *journey_data(const City *city, const Census *census, int centre) {
    json_t *walks = json_array(), *columns = json_array();
    for (int w = 0; w < city->walk_count; w++)
        json_push(walks,
                  json_pack("[iif]", city->walks[w].a, city->walks[w].b, city->walks[w].minutes));
    for (int c = 0; c < census->count; c++)
        json_push(columns,
                  json_pack("{so so}", "name", json_text(census->columns[c].name), "amounts",
                            json_numbers(census->columns[c].amounts, city->stops)));
    return json_pack("{so so so si}", "walks", walks, "demand", demand_data(city), "census",
                     columns, "centre", centre < 0 ? busiest_stop(city) : centre);
}
