/* A synthetic city in its compact form: 16-bit words, from which everything else follows. */
#pragma once

#include "datasets/synthetic/dataset.h"
#include "datasets/synthetic/generate.h"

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

/* A view of sketch_words(stops) words, which hold these arrays in this order. */
typedef struct {
    int stops;
    uint16_t *link_count;
    Spot *spots;     /* [stops] */
    Link *links;     /* [MAX_LINKS_PER_STOP * stops]; zeros past link_count */
    uint16_t *trips; /* each way, for pairs (1,0), (2,0), (2,1), (3,0) ... */
} Sketch;

size_t sketch_words(int stops);
Sketch sketch_view(uint16_t *words, int stops);

static inline int64_t squared_distance(Spot a, Spot b) {
    int64_t dx = a.x - b.x, dy = a.y - b.y;
    return dx * dx + dy * dy;
}

static inline void sketch_add_link(Sketch sketch, int a, int b) {
    sketch.links[(*sketch.link_count)++] = (Link){(uint16_t)a, (uint16_t)b};
}

bool sketch_streets_connect(Sketch sketch);

/* What keeps words from a file from being a city, or NULL if nothing does. */
const char *sketch_flaw(Sketch sketch);

/* A new, finished city, from a sketch without a flaw. */
City *sketch_city(Sketch sketch, Augmentation augmentation);

/* Fails, as bad input, on a size that the generators do not make. */
bool sketch_check_stops(int stops, Error *error);

/* Fills a sketch whose words are all zero. */
bool sketch_generate(Sketch sketch, CityKind kind, Rng rng, Error *error);
