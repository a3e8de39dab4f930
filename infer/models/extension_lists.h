/* The index lists that turn a batch's extensions into gathers and sums on the device.
 *
 * Extensions from one end form a tree, and the time from a stop of the route to a stop of that tree
 * is the same for every extension through it. So each such pair is scored only once. That time also
 * often stays the same when the route grows, always so at the other end, and then the last step's
 * sum needs only the route's new stops added. */
#pragma once

#include "infer/batch.h"

/* The episodes of the batch that still have a route to extend. */
typedef struct {
    int count;
    int32_t *episode;       /* [count] */
    Extensions *extensions; /* [count] */
    bool *may_halt;         /* [count] */
} Growing;

/* What the last step of the same routes scored. All zeros before the first. */
typedef struct {
    int steps;
    struct ScoredRoute *routes; /* [episodes] */
    struct ScoredStop *stops;   /* [episodes][2 ends][stops] */
} Scored;

/* Extensions are numbered through the batch, and each stands for its last stop too. */
typedef struct {
    PairList pairs; /* each extension's last stop with the stops of the route that it needs */
    Segments pairs_by_stop;
    int carried_count; /* sums that carry over, from those rows of the last step to these */
    const int32_t *carried_from, *carried_to;
    int stop_count;
    const int32_t *stops_along; /* all of each extension's stops */
    Segments stops_by_extension;
    const int32_t *own_path; /* each extension's row of the path sums */
    Tensor *minutes, *stops; /* that it adds to the route */
} ExtensionLists;

/* A listed pair's value is the minutes between its stops along the route, less mean, times scale.
 */
typedef struct {
    float mean, scale;
} RideScale;

ExtensionLists upload_extension_lists(const Batch *batch, const Growing *growing, RideScale ride,
                                      Scored *scored);
