/* A synthetic city in its compact form: 16-bit words, from which everything else follows. */
#pragma once

#include "datasets/synthetic/augmentation.h"
#include "transit/model/city.h"

enum {
    SIDE_METRES = 30000, /* of the square that holds the stops */
    UNITS_PER_METRE = 2,
    SIDE_UNITS = SIDE_METRES * UNITS_PER_METRE,
    MAX_LINKS_PER_STOP = 4, /* links over stops; no generator makes more */
};

typedef struct {
    uint16_t x, y;
} Spot;

typedef struct {
    uint16_t a, b;
} Link;

/* A view of packed_city_words(stops) words, which hold these arrays in this order. */
typedef struct PackedCity {
    int stops;
    uint16_t *link_count;
    Spot *spots;     /* [stops] */
    Link *links;     /* [MAX_LINKS_PER_STOP * stops]; zeros past link_count */
    uint16_t *trips; /* each way, for pairs (1,0), (2,0), (2,1), (3,0) ... */
} PackedCity;

size_t packed_city_words(int stops);
PackedCity packed_city_view(uint16_t *words, int stops);

static inline int64_t squared_distance(Spot a, Spot b) {
    int64_t dx = a.x - b.x, dy = a.y - b.y;
    return dx * dx + dy * dy;
}

static inline void packed_city_add_link(PackedCity packed, int a, int b) {
    packed.links[(*packed.link_count)++] = (Link){(uint16_t)a, (uint16_t)b};
}

bool packed_city_streets_connect(PackedCity packed);

/* What keeps words from a file from being a city, or NULL if nothing does. */
const char *packed_city_flaw(PackedCity packed);

/* A new, finished city, from a packed one without a flaw. */
City *packed_city_unpack(PackedCity packed, Augmentation augmentation);
