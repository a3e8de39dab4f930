/* A set of runs laid out in scratch memory, in the orders in which the passes read it.
 *
 * Each hop has a slot. The slots of the hops that leave one stop lie together, and stops come in
 * order of how many they have, so a pass over stops reads straight through and predicts its loops.
 */
#pragma once

#include "base/memory.h"
#include "kernels/cpu/strategies/reals.h"
#include "kernels/strategies.h"

/* A block is solved a vector at a time, so a stop's vectors in its tables lie this far apart. */
enum { SLICES = BLOCK_DESTINATIONS / REAL_LANES };

typedef struct {
    uint16_t from, to;
    int32_t slot;
    Real minutes, to_end; /* from `from`: to `to`, and to the end of the run */
} Hop;

typedef struct {
    Real frequency, wait; /* the cost of waiting for this hop alone */
} Slot;

/* For a stop that exactly two hops leave. */
typedef struct {
    Real shares[2], wait;
} SlotPair;

/* A hop that someone rides. */
typedef struct {
    int32_t hop;
    uint16_t board, stay; /* LaneSets: at its start, and at its end */
} RiddenHop;

typedef struct {
    uint16_t from, to;
    LaneSet lanes;
    Real minutes;
} RiderWalk;

/* Stops with more hops than this are not sorted among themselves. */
enum { SORTED_HOPS = 16 };

typedef struct {
    int *first_hop;                  /* [runs + 1] */
    Hop *hops;                       /* run after run, in the order of travel */
    Slot *slots;                     /* [hops] */
    SlotPair *pairs;                 /* [stops] */
    int *order;                      /* [stops], those with the fewest hops first */
    int *leaving;                    /* [stops]: how many hops */
    int *next_slot;                  /* [stops] */
    int first_with[SORTED_HOPS + 2]; /* so many hops, in `order` */

    /* For the destinations of one vector, named as in kernels/strategies.h. */
    Reals *time, *alight; /* [stops] */
    Reals *aboard;        /* [hops], by slot */

    /* For loading their riders. */
    Reals *waiting, *riders;       /* [stops]: yet to be sent on, and sent on so far */
    Reals *headway;                /* [stops]: of the attractive hops together; 0 if riders walk */
    LaneSet *walks_on, *walks_off; /* [stops]: to another stop, and to the destination */
    LaneSet *attractive, *stays;   /* [hops], by slot and by hop */
    LaneSet *arrives;              /* [stops]: riders come here from another stop */
    int *arrival_stops;            /* those where any do */
    RiddenHop *ridden;
    int *first_ridden; /* [runs + 1] */
    RiddenHop *onward; /* of those, where riders who have arrived board or alight */
    RiderWalk *rider_walks;
    int arrival_stop_count, onward_count, rider_walk_count;
} Layout;

/* Returns the bytes used. Only counts them if `scratch` is NULL. */
static size_t carve(const StrategyGraph *graph, char *scratch, Layout *layout) {
    size_t used = round_up(sizeof *layout, ALIGNMENT);
    size_t stops = (size_t)graph->stops, hops = (size_t)graph->hop_count;
#define CARVE(field, count)                                                                        \
    layout->field = scratch ? (void *)(scratch + used) : NULL;                                     \
    used += round_up((count) * sizeof *layout->field, ALIGNMENT)
    CARVE(first_hop, (size_t)graph->run_count + 1);
    CARVE(hops, hops);
    CARVE(slots, hops);
    CARVE(pairs, stops);
    CARVE(order, stops);
    CARVE(leaving, stops);
    CARVE(next_slot, stops);
    CARVE(time, stops);
    CARVE(alight, stops);
    CARVE(aboard, hops);
    CARVE(waiting, stops);
    CARVE(riders, stops);
    CARVE(headway, stops);
    CARVE(walks_on, stops);
    CARVE(walks_off, stops);
    CARVE(attractive, hops);
    CARVE(stays, hops);
    CARVE(arrives, stops);
    CARVE(arrival_stops, stops + 1);
    CARVE(ridden, hops + 1);
    CARVE(first_ridden, (size_t)graph->run_count + 1);
    CARVE(onward, hops + 1);
    CARVE(rider_walks, (size_t)graph->first_walk[stops] + 1);
#undef CARVE
    return used;
}

static size_t scratch_bytes(const StrategyGraph *graph) {
    return carve(graph, NULL, &(Layout){0});
}

static void sort_stops(const StrategyGraph *graph, Layout *layout) {
    int *leaving = layout->leaving, places[SORTED_HOPS + 2] = {0};
    memset(leaving, 0, (size_t)graph->stops * sizeof *leaving);
    for (int r = 0; r < graph->run_count; r++) {
        const LineRun *run = &graph->runs[r];
        for (int hop = 0; hop < run_hops(run); hop++)
            leaving[run->stops[hop + run->reversed]]++;
    }
    for (int stop = 0; stop < graph->stops; stop++)
        places[min_int(leaving[stop], SORTED_HOPS) + 1]++;
    for (int count = 0; count <= SORTED_HOPS; count++)
        places[count + 1] += places[count];
    memcpy(layout->first_with, places, sizeof places);
    for (int stop = 0; stop < graph->stops; stop++)
        layout->order[places[min_int(leaving[stop], SORTED_HOPS)]++] = stop;
    for (int i = 0, slot = 0; i < graph->stops; slot += leaving[layout->order[i++]])
        layout->next_slot[layout->order[i]] = slot;
}

static void lay_out_run(const StrategyGraph *graph, Layout *layout, LineRun run, Hop *hops) {
    Slot slot = {(Real)run.frequency, (Real)(graph->wait_cost / run.frequency)};
    double to_end = 0;
    for (int hop = run_hops(&run) - 1; hop >= 0; hop--) {
        int from = run_stop(&run, hop), place = layout->next_slot[from]++;
        to_end += run_minutes(&run, hop);
        hops[hop] = (Hop){(uint16_t)from, (uint16_t)run_stop(&run, hop + 1), place,
                          (Real)run_minutes(&run, hop), (Real)to_end};
        layout->slots[place] = slot;
    }
}

static void prepare(const StrategyGraph *graph) {
    Layout *layout = graph->scratch;
    carve(graph, graph->scratch, layout);
    sort_stops(graph, layout);
    layout->first_hop[0] = layout->first_ridden[0] = 0;
    for (int r = 0; r < graph->run_count; r++) {
        lay_out_run(graph, layout, graph->runs[r], layout->hops + layout->first_hop[r]);
        layout->first_hop[r + 1] = layout->first_hop[r] + run_hops(&graph->runs[r]);
    }
    const int *first = layout->first_with;
    const Slot *slots = layout->slots + (first[2] - first[1]);
    for (int i = first[2]; i < first[3]; i++, slots += 2) {
        Real headway = 1 / (slots[0].frequency + slots[1].frequency);
        layout->pairs[i] = (SlotPair){{slots[0].frequency * headway, slots[1].frequency * headway},
                                      (Real)graph->wait_cost * headway};
    }
}
