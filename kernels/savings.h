/* The arguments of the kernel that describes pairs of stops to the savings policy. */
#pragma once

#include "kernels/journeys.h"

/* Prices in one state of the MDP. Their unit is about what one more stop on a route changes the
 * cost by. */
typedef struct {
    float for_riders, for_operator; /* what that stop saves riders, and costs to drive to */
    float saved_minute;             /* a minute less for a pair of typical demand */
    float driven_minute;            /* a minute more of route time */
    float join;                     /* joining two groups of stops that demand needs joined */
    float transfer_minutes;
} Prices;

enum { STOP_SAVINGS = 6 };

typedef struct {
    float demand; /* the mean over the pairs that it is in */
    float features[STOP_SAVINGS];
} StopFacts;

/* The features of a pair of stops. Each is 0 for a pair that a new route would do nothing for.
 *
 *   ride    = the minutes between the two along that route
 *   journey = their minutes today, or if there is no journey, the drive plus two transfers
 *   gap     = max(journey - ride, 0) * saved_minute
 *   far     = max(journey - ride - transfer_minutes, 0) * saved_minute
 *   ends    = the mean of the two stops' demand
 *   passing = sqrt(through_demand) / 4
 *   apart   = 1 if there is no journey, else 0
 *   link    = 1 if the ride is just a link between the two, else 0 */
enum {
    SAVING_OWN,           /* demand * gap */
    SAVING_ENDS,          /* ends * gap */
    SAVING_PASSING,       /* passing * gap */
    SAVING_PASSING_FAR,   /* passing * far */
    SAVING_DETOUR,        /* demand * min((ride - drive) * saved_minute, gap) */
    SAVING_APART,         /* apart * demand * saved_minute * drive */
    SAVING_LINK_COST,     /* link * ride * driven_minute */
    SAVING_LINK_SHORTCUT, /* link * passing^2 * far */
    SAVING_LINK_PASSING,  /* link * passing * for_riders */
    SAVING_LINK_JOINS,    /* link * apart * join */
    SAVING_OF_STOP,       /* from here on, the features of a stop that is paired with itself */
    SAVING_FEATURES = SAVING_OF_STOP + STOP_SAVINGS
};

#define SAME_RIDE 1.0001f /* a ride within this factor of a link's time is that link */

/* The features above for some pairs. Pair (i,j), i >= j, reads the journey at [i][j]. */
typedef struct {
    int count, rows;
    /* [rows], of different stops, each with its ride as the value; or NULL for every pair of every
     * state, in edge order, each ridden in its drive time. */
    const ListedPair *list;
    CityArrays cities;           /* link_minutes, drive_minutes and pair_demand are read */
    const float *through_demand; /* as pair_demand: of all trips whose drive passes both stops */
    const int32_t *city;         /* [count] */
    const Prices *prices;        /* [count] */
    const StopFacts *stops;      /* [count][stops] */
    const float *minutes;        /* [count][stops][origin_stride], from AllPairs */
    float *features;             /* [rows][SAVING_FEATURES] */
} PairSavings;
