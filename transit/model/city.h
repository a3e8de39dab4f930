/* A city: stops, two-way links and travel demand, and the shortest paths that follow from them. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

/* Times are whole millionths of a minute, so that equally quick journeys compare equal. */
typedef int64_t Ticks;
#define TICKS_PER_MINUTE 1000000
#define NO_WAY ((Ticks)-1)

typedef int16_t Stop; /* from 0 */

enum { MAX_CITY_STOPS = 5000, MAX_LINK_MINUTES = 10000 };
enum { METRES_PER_MINUTE = 900 }; /* 15 m/s, the speed of vehicles in the paper */

typedef struct {
    double x, y;
} Point;

typedef enum {
    POSITIONS_NONE,
    POSITIONS_PLANE,      /* in any unit */
    POSITIONS_GEOGRAPHIC, /* x is longitude and y latitude, in degrees */
} PositionKind;

/* Why a link is believed to be there. A city that does not say has LINK_GIVEN throughout. */
typedef enum { LINK_GIVEN, LINK_TIMETABLE, LINK_ROAD, LINK_GUESS } LinkSource;

/* Two-way. */
typedef struct {
    Stop a, b;
    double minutes;
} Walk;

typedef struct {
    int stops;

    /* Filled in between city_new and city_finish. Matrices are [from][to]. */
    char **ids;   /* as the user's files have them, owned by the city; NULL for 1, 2, 3 ... */
    char **names; /* to show people, owned likewise; NULL if no stop has one, or for a stop */
    PositionKind position_kind;
    Point *positions;
    bool *terminal;        /* may a route begin or end here? All true at first */
    Ticks *link;           /* symmetric; NO_WAY without a link, as at first and on the diagonal */
    double *demand;        /* trips; 0 on the diagonal */
    bool demand_modelled;  /* estimated rather than counted: say so beside any figure */
    uint8_t *link_sources; /* a LinkSource for each link, symmetric; owned, and may be NULL */
    int walk_count;
    Walk *walks; /* owned; each pair of stops at most once */

    /* Derived by city_finish. Ties between shortest paths are broken so that a path reversed, and
     * every part of a path, is again the chosen path between its own ends. */
    int *first_neighbour; /* [stops + 1], into neighbours */
    Stop *neighbours;
    Ticks *drive;        /* the shortest drive, or NO_WAY */
    Stop *before;        /* the stop before `to` on that drive; -1 on the diagonal or if NO_WAY */
    int16_t *path_stops; /* on that drive, both ends counted; 0 if NO_WAY */
    Point *metres;       /* centred, and scaled so that links are driven at 15 m/s on average */
    Ticks longest_drive, longest_link;
    Ticks link_gcd;            /* divides every link's time */
    double total_demand;       /* trips */
    double mean_drive_minutes; /* over all trips */
    int demand_pairs;          /* ordered pairs with demand */
} City;

City *city_new(int stops);
void city_free(City *city);
void city_add_link(City *city, int a, int b, Ticks ticks);
void city_set_link_source(City *city, int a, int b, LinkSource source);

/* Fails, as bad input, if the city has no demand, or demand that no streets connect, or if every
 * drive takes no time. */
bool city_finish(City *city, Error *error);

/* Writes the stops of the shortest path, from `from` to `to`, and returns how many there are. */
int city_path(const City *city, int from, int to, Stop *path);

/* The stop's id as users know it. `buffer` may be what is returned. */
const char *city_stop_id(const City *city, int stop, char buffer[static 16]);

/* Its name, or without one its id. */
const char *city_stop_name(const City *city, int stop, char buffer[static 16]);

static inline size_t city_at(const City *city, int from, int to) {
    return (size_t)from * (size_t)city->stops + (size_t)to;
}

static inline LinkSource city_link_source(const City *city, int from, int to) {
    return city->link_sources ? (LinkSource)city->link_sources[city_at(city, from, to)]
                              : LINK_GIVEN;
}

static inline int city_links_at(const City *city, int stop) {
    return city->first_neighbour[stop + 1] - city->first_neighbour[stop];
}

/* The time from one call of a route to its next: the link, or the drive past skipped stops. */
static inline Ticks city_hop(const City *city, int from, int to) {
    size_t at = city_at(city, from, to);
    return city->link[at] != NO_WAY ? city->link[at] : city->drive[at];
}

static inline double to_minutes(Ticks ticks) {
    return (double)ticks / TICKS_PER_MINUTE;
}

static inline Ticks to_ticks(double minutes) {
    return (Ticks)(minutes * TICKS_PER_MINUTE + 0.5);
}

static inline Ticks ticks_gcd(Ticks a, Ticks b) {
    return b ? ticks_gcd(b, a % b) : a;
}
