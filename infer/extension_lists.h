/* The index lists that turn a batch's extensions into gathers and sums on the device.
 *
 * Extensions from one end form a tree, and the time from a stop of the route to a stop of that tree
 * is the same for every extension through it. So each such pair is scored only once. */
#pragma once

#include "infer/forward.h"

/* Extensions are numbered through the batch, and each stands for its last stop too. */
typedef struct {
    PairList pairs; /* each extension's last stop with each stop of the route */
    Segments pairs_by_stop;
    int stop_count;
    const int32_t *stops_along; /* all of each extension's stops */
    Segments stops_by_extension;
    const int32_t *own_path; /* each extension's row of the path sums */
    Tensor *minutes, *stops; /* that it adds to the route */
} ExtensionLists;

ExtensionLists upload_extension_lists(const Batch *batch, const Growing *growing);
