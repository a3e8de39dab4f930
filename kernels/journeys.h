/* The arguments of the kernels that work on transit networks, as raw arrays in device memory.
 * Each struct's comment is that kernel's definition. */
#pragma once

#include "kernels/paths.h"

/* A matrix over stops is [to][from], and its rows are padded to whole vectors. */
static inline int origin_stride(int stops) {
    return (stops + 63) / 64 * 64;
}

/* What the kernels know of several cities of one size. */
typedef struct {
    int stops;
    const float *demand; /* [cities][stops][origin_stride]; 0 on the diagonal and in the padding */
    /* The rest are [cities][pair_count(stops)]. */
    const float *link_minutes;  /* negative where there is no link */
    const float *pair_demand;   /* both directions, on the scale that the policy sees */
    const float *drive_minutes; /* along the shortest path */
    const uint8_t *can_start;   /* 1 where a route may begin as the pair's shortest path */
} CityArrays;

/* A vehicle calls at a stop, `units` of time after its last call; 0 at the start of a run. */
typedef struct {
    int32_t stop;
    uint32_t units;
} Call;

/* No run, and no quickest journey with a transfer added, takes as many units as this. */
#define LONGEST_JOURNEY_UNITS (1U << 30)

/* A network is a set of one-way runs, so a two-way route is two of them. */
typedef struct {
    int32_t city;
    int32_t first_run, runs;
    uint32_t transfer_units;
    uint32_t typical_units; /* a guess at the longest journey; affects only speed */
    float unit_minutes;
} RoutedNetwork;

typedef struct {
    double trip_minutes;       /* the sum of demand times minutes over connected pairs */
    double served;             /* the sum of demand over connected pairs */
    int64_t unconnected_pairs; /* ordered pairs that have demand and no journey */
} JourneyTotals;

/* The quickest journeys between all stops of each network. A journey takes the units that it rides
 * plus transfer_units for each boarding after the first, and 0 from a stop to itself. */
typedef struct {
    int count;
    CityArrays cities;             /* only `stops` and `demand` are read */
    const RoutedNetwork *networks; /* [count] */
    const int32_t *run_starts;     /* run r is calls run_starts[r] up to run_starts[r + 1] */
    const Call *calls;
    JourneyTotals *totals; /* [count] */
    /* Both NULL, or both [count][stops][origin_stride] with the padding left unspecified. */
    float *minutes; /* INFINITY where there is no journey */
    uint8_t
        *boardings; /* the fewest that any journey needs; at most MANY_BOARDINGS, also if none */
} AllPairs;

enum { MANY_BOARDINGS = 4 };

enum {
    EDGE_STREET,         /* 1 if a link joins the pair */
    EDGE_CONNECTED,      /* 1 if a journey exists; a stop reaches itself */
    EDGE_DIRECT,         /* 1 if boardings <= 1 */
    EDGE_ONE_TRANSFER,   /* 1 if boardings == 2 */
    EDGE_TWO_TRANSFERS,  /* 1 if boardings == 3 */
    EDGE_SELF,           /* 1 for a stop and itself */
    EDGE_TRIP_MINUTES,   /* 0 unless connected */
    EDGE_DIRECT_MINUTES, /* trip minutes, but 0 unless direct */
    EDGE_LINK_MINUTES,   /* 0 without a link */
    EDGE_DEMAND,
    EDGE_DRIVE_MINUTES,
    EDGE_FEATURES
};

/* The features above, less `mean`, times `scale`. Pair (i,j), i >= j, reads entry [i][j]. */
typedef struct {
    int count;
    CityArrays cities;
    const int32_t *city; /* [count] */
    const float *minutes;
    const uint8_t *boardings;
    float mean[EDGE_FEATURES], scale[EDGE_FEATURES];
    float *edges; /* [count][pair_count(stops)][EDGE_FEATURES] */
} EdgeFeatures;

enum { JOURNEY_FEATURES = 3 };

typedef struct {
    float demand_pairs, mean_drive_minutes;
} CityTotals;

/* What the policy's state needs from AllPairs, so that it need not be read back. With u unconnected
 * pairs, these three, less `mean`, times `scale`; the last is 0 where its divisor is:
 *   log(1 + u),  u / demand_pairs,  trip_minutes / (served * mean_drive_minutes) */
typedef struct {
    int count;
    const JourneyTotals *totals; /* [count] */
    const CityTotals *cities;    /* [count] */
    float mean[JOURNEY_FEATURES], scale[JOURNEY_FEATURES];
    float *features; /* [count][JOURNEY_FEATURES] */
} JourneyFeatures;

/* The paths that a route may begin as: those of can_start. If groups are given and some of those
 * paths visit two groups with demand between them, in either direction, then only those paths. */
typedef struct {
    int count;
    CityArrays cities;
    PathTable paths;      /* a layout for each city, with a path wherever can_start is 1 */
    const int32_t *city;  /* [count] */
    const int32_t *group; /* [count][stops], each below `stops`; or NULL */
    uint8_t *mask;        /* [count][pair_count(stops)] */
} StartMask;
