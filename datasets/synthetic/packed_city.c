#include "datasets/synthetic/packed_city.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "transit/model/groups.h"

static size_t stop_pairs(int stops) {
    return (size_t)stops * (size_t)(stops - 1) / 2;
}

size_t packed_city_words(int stops) {
    return 1 + 2 * (size_t)stops * (1 + MAX_LINKS_PER_STOP) + stop_pairs(stops);
}

PackedCity packed_city_view(uint16_t *words, int stops) {
    Spot *spots = (Spot *)(words + 1);
    Link *links = (Link *)(spots + stops);
    return (PackedCity){stops, words, spots, links,
                        (uint16_t *)(links + MAX_LINKS_PER_STOP * stops)};
}

bool packed_city_streets_connect(PackedCity packed) {
    int *group = NEW(int, packed.stops), groups = packed.stops;
    groups_reset(group, packed.stops);
    for (int i = 0; i < *packed.link_count; i++)
        groups -= groups_join(group, packed.links[i].a, packed.links[i].b);
    free(group);
    return groups == 1;
}

const char *packed_city_flaw(PackedCity packed) {
    if (*packed.link_count > MAX_LINKS_PER_STOP * packed.stops)
        return "it has too many links";
    for (int i = 0; i < *packed.link_count; i++) {
        Link link = packed.links[i];
        if (link.a >= packed.stops || link.b >= packed.stops || link.a == link.b)
            return "a link does not join two of its stops";
    }
    if (!packed_city_streets_connect(packed))
        return "its streets do not connect all stops";
    for (size_t pair = 0; pair < stop_pairs(packed.stops); pair++)
        if (packed.trips[pair] > 0)
            return NULL;
    return "it has no demand";
}

static void place_stops(City *city, PackedCity packed, Augmentation change) {
    double cosine = cos(change.angle), sine = sin(change.angle);
    double scale = change.size / UNITS_PER_METRE, centre = change.size * SIDE_METRES / 2;
    city->position_kind = POSITIONS_PLANE;
    for (int stop = 0; stop < packed.stops; stop++) {
        double x = (packed.spots[stop].x * scale - centre) * (change.mirror ? -1 : 1);
        double y = packed.spots[stop].y * scale - centre;
        city->positions[stop] =
            (Point){centre + x * cosine - y * sine, centre + x * sine + y * cosine};
    }
}

City *packed_city_unpack(PackedCity packed, Augmentation augmentation) {
    City *city = city_new(packed.stops);
    place_stops(city, packed, augmentation);
    /* Times come from the unrotated spots, so that a grid's equal links stay exactly equal. */
    double minutes_per_unit = augmentation.size / (UNITS_PER_METRE * METRES_PER_MINUTE);
    for (int i = 0; i < *packed.link_count; i++) {
        Link link = packed.links[i];
        double units = sqrt((double)squared_distance(packed.spots[link.a], packed.spots[link.b]));
        Ticks ticks = to_ticks(units * minutes_per_unit);
        city_add_link(city, link.a, link.b, ticks > 0 ? ticks : 1);
    }
    const uint16_t *trips = packed.trips;
    for (int a = 1; a < packed.stops; a++)
        for (int b = 0; b < a; b++)
            city->demand[city_at(city, a, b)] = city->demand[city_at(city, b, a)] =
                *trips++ * augmentation.demand;
    /* This cannot fail: there is demand, the streets connect, and every link takes time. */
    city_finish(city, &(Error){0});
    return city;
}
