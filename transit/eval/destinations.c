#include "transit/eval/destinations.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/rng.h"

typedef struct {
    int stop;
    double trips, chance;
    Ticks key;
} Place;

static Ticks distance(const City *city, int a, int b) {
    Ticks drive = city->drive[city_at(city, a, b)];
    return drive == NO_WAY ? 2 * city->longest_drive : drive;
}

static int farthest(const City *city, const Place *places, int count, int from) {
    int best = from;
    for (int i = 0; i < count; i++)
        if (distance(city, from, places[i].stop) > distance(city, from, best))
            best = places[i].stop;
    return best;
}

static int by_key(const void *a, const void *b) {
    const Place *p = a, *q = b;
    return p->key != q->key ? (p->key < q->key ? -1 : 1) : p->stop - q->stop;
}

/* Halves the places across their longest extent, by drives since a city may have no positions. */
static void bisect(const City *city, Place *places, int count, int block) {
    if (count <= 2)
        return;
    int a = farthest(city, places, count, places[0].stop), b = farthest(city, places, count, a);
    for (int i = 0; i < count; i++)
        places[i].key = distance(city, a, places[i].stop) - distance(city, b, places[i].stop);
    qsort(places, (size_t)count, sizeof *places, by_key);
    while (block >= count)
        block /= 2;
    int half = (count + block - 1) / block / 2 * block;
    bisect(city, places, half, block);
    bisect(city, places + half, count - half, block);
}

/* In proportion to trips, but at most 1, and `sample` in all. */
static void set_chances(Place *places, int count, int sample) {
    for (int sure = 0, before = -1; sure != before;) {
        double trips = 0;
        for (int i = 0; i < count; i++)
            trips += places[i].chance < 1 ? places[i].trips : 0;
        before = sure;
        for (int i = 0; i < count; i++)
            if (places[i].chance < 1) {
                places[i].chance = fmin(1, (sample - before) * places[i].trips / trips);
                sure += places[i].chance == 1;
            }
    }
}

/* Systematic sampling: even steps along the list, which is in order of place. */
static int draw_sample(Place *places, int count, int sample, uint64_t seed) {
    set_chances(places, count, sample);
    double due = (double)(scramble(seed + 1) >> 11) * 0x1p-53;
    int taken = 0;
    for (int i = 0; i < count && taken < sample; i++)
        if ((due += places[i].chance) >= 1) {
            due -= 1;
            places[taken++] = places[i];
        }
    return taken;
}

int choose_destinations(const City *city, int block, int sample, uint64_t seed, Destination *list) {
    Place *places = NEW(Place, city->stops);
    for (int from = 0; from < city->stops; from++)
        for (int to = 0; to < city->stops; to++)
            places[to].trips += city->demand[city_at(city, from, to)];
    int count = 0;
    for (int stop = 0; stop < city->stops; stop++)
        if (places[stop].trips > 0)
            places[count++] = (Place){.stop = stop, .trips = places[stop].trips};
    bisect(city, places, count, block);
    bool sampled = sample > 0 && sample < count;
    if (sampled) {
        count = draw_sample(places, count, sample, seed);
        bisect(city, places, count, block);
    }
    for (int i = 0; i < count; i++)
        list[i] = (Destination){places[i].stop, sampled ? 1 / places[i].chance : 1};
    free(places);
    return count;
}
