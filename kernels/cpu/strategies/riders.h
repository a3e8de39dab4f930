/* The backward pass: reads each choice off the times, and sends the riders along the choices. */
#pragma once

#include "kernels/cpu/strategies/times.h"

/* As `ride`, noting who alights at each hop's end. */
static void choose_alighting(const StrategyGraph *graph, const Layout *layout) {
    const Reals *restrict alight = layout->alight;
    Reals *restrict aboard = layout->aboard;
    LaneSet *restrict alights = layout->alights;
    const Hop *hops = layout->hops;
    Real tie = (Real)graph->tie;
    for (int r = 0; r < graph->run_count; r++) {
        Reals best = NO_TIME, behind = all(0);
        const Hop *first = hops + layout->first_hop[r];
        for (const Hop *hop = hops + layout->first_hop[r + 1]; hop != first;) {
            hop--;
            Reals here = alight[hop->to] - behind;
            alights[hop->slot] = lanes_less(here + tie, best);
            best = lesser(best, here);
            behind = all(hop->to_end);
            aboard[hop->slot] = best + behind;
        }
    }
}

/* Returns the cost of boarding at a stop, and notes the attractive hops and their headway. */
INLINE Reals choose_hops(const StrategyGraph *graph, const Layout *layout, int stop, int slot) {
    const Reals *aboard = layout->aboard + slot;
    const Slot *slots = layout->slots + slot;
    LaneSet *attractive = layout->attractive + slot;
    int count = layout->leaving[stop];
    Reals bound = boarding_bound(layout->time[stop], aboard, slots, count) - (Real)graph->tie;
    Reals cost = all((Real)graph->wait_cost), frequency = all(0);
    for (int k = 0; k < count; k++) {
        Reals f = all(slots[k].frequency);
        attractive[k] = lanes_less(aboard[k], bound);
        cost += where_less(aboard[k], bound, aboard[k]) * f;
        frequency += where_less(aboard[k], bound, f);
    }
    layout->headway[stop] = 1 / frequency;
    return cost * layout->headway[stop];
}

/* Settles who boards at the stop, who walks to another and who walks to the end. */
INLINE void choose_way(const StrategyGraph *graph, Layout *layout, int stop, Reals boarding,
                       Reals walk_only) {
    const int *to = graph->walk_to, first = graph->first_walk[stop];
    const int end = graph->first_walk[stop + 1];
    const Real *cost = graph->walk_cost, tie = (Real)graph->tie;
    const Reals *time = layout->time;
    Reals walking = NO_TIME;
    for (int w = first; w < end; w++)
        walking = lesser(walking, time[to[w]] + cost[w]);
    LaneSet travels = lanes_less(lesser(boarding, walking) + tie, walk_only);
    LaneSet left = travels & lanes_less(walking + tie, boarding);
    layout->walks_on[stop] = left;
    layout->walks_off[stop] =
        (LaneSet)~lanes_less(time[stop] + (Real)graph->transfer_cost + tie, walk_only);
    layout->headway[stop] = in_lanes(travels & ~left, layout->headway[stop]);
    for (int w = first; left && w < end; w++) {
        LaneSet lanes = left & ~lanes_less(walking + tie, time[to[w]] + cost[w]);
        layout->rider_walks[layout->rider_walk_count] =
            (RiderWalk){(uint16_t)stop, (uint16_t)to[w], lanes, (Real)graph->walk_minutes[w]};
        layout->rider_walk_count += lanes != 0;
        left &= ~lanes;
    }
}

static void choose_at_stops(const StrategyGraph *graph, Layout *layout, const Reals *walk_only) {
    layout->rider_walk_count = 0;
    for (int i = 0, slot = 0; i < graph->stops; i++) {
        int stop = layout->order[i];
        choose_way(graph, layout, stop, choose_hops(graph, layout, stop, slot),
                   walk_only[stop * SLICES]);
        slot += layout->leaving[stop];
    }
}

/* Lists the hops where anyone may board or alight, which leaves out most that lead away. */
static void list_rider_hops(const StrategyGraph *graph, Layout *layout) {
    RiderHop *listed = layout->rider_hops;
    const LaneSet *attractive = layout->attractive, *alights = layout->alights;
    const LaneSet *walks_off = layout->walks_off;
    LaneSet aboard = 0;
    for (const Hop *hop = layout->hops, *end = hop + graph->hop_count; hop != end; hop++) {
        LaneSet board = attractive[hop->slot], off = (aboard | board) & alights[hop->slot];
        aboard = (aboard | board) & ~off;
        *listed = (RiderHop){hop->from,
                             hop->to,
                             board,
                             aboard,
                             off & ~walks_off[hop->to],
                             layout->slots[hop->slot].frequency};
        listed += (board | off) != 0;
    }
    layout->rider_hop_count = (int)(listed - layout->rider_hops);
}

/* Returns the minutes walked. */
static Reals send_walkers(const Layout *layout) {
    Reals *restrict waiting = layout->waiting, *restrict riders = layout->riders, minutes = all(0);
    const RiderWalk *way = layout->rider_walks;
    for (const RiderWalk *end = way + layout->rider_walk_count; way != end; way++) {
        Reals walkers = in_lanes(way->lanes, waiting[way->from]);
        waiting[way->from] -= walkers;
        riders[way->from] += walkers;
        waiting[way->to] += walkers;
        minutes += walkers * way->minutes;
    }
    return minutes;
}

/* Gives those who wait one ride. Returns how many there were, with any who must first walk on.
 * `alight` has done its work, and now holds the riders that each departure picks up. */
static Reals send_riders(const StrategyGraph *graph, const Layout *layout) {
    Reals *restrict waiting = layout->waiting, *restrict riders = layout->riders;
    Reals *restrict picked_up = layout->alight, count = all(0), aboard = all(0);
    const Reals *headway = layout->headway;
    const LaneSet *walks_on = layout->walks_on;
    for (int stop = 0, stops = graph->stops; stop < stops; stop++) {
        Reals here = waiting[stop], leaving = in_lanes((LaneSet)~walks_on[stop], here);
        count += here;
        waiting[stop] = here - leaving;
        riders[stop] += leaving;
        picked_up[stop] = leaving * headway[stop];
    }
    const RiderHop *hop = layout->rider_hops;
    for (const RiderHop *end = hop + layout->rider_hop_count; hop != end; hop++) {
        aboard += in_lanes(hop->board, picked_up[hop->from]);
        waiting[hop->to] += in_lanes(hop->change, aboard) * hop->frequency;
        aboard = in_lanes(hop->stay, aboard);
    }
    return count;
}

/* One pass along a run with all who ever board it. Returns their cost of walking to the end. */
static Reals measure_run(const StrategyGraph *graph, const Layout *layout, int r,
                         const Reals *walk_only, Loads *loads) {
    const Reals *picked_up = layout->alight;
    const Hop *hops = layout->hops;
    Reals aboard = all(0), gradient = all(0), minutes = all(0), changes = all(0), walked = all(0);
    double frequency = graph->runs[r].frequency;
    for (int h = layout->first_hop[r], end = layout->first_hop[r + 1]; h < end; h++) {
        Hop hop = hops[h];
        LaneSet board = layout->attractive[hop.slot], off = layout->alights[hop.slot];
        LaneSet done = off & layout->walks_off[hop.to];
        Reals boarding = in_lanes(board, picked_up[hop.from]);
        gradient += boarding * in_lanes(board, layout->aboard[hop.slot] - layout->time[hop.from]);
        aboard += boarding;
        minutes += aboard * (hop.to_end - (h + 1 < end ? hops[h + 1].to_end : 0));
        if (loads->aboard)
            loads->aboard[h] += frequency * lane_total(aboard);
        if (loads->boardings)
            loads->boardings[h] += frequency * lane_total(boarding);
        changes += in_lanes(off & ~done, aboard);
        walked += aboard * in_lanes(done, walk_only[hop.to * SLICES]);
        aboard = in_lanes((LaneSet)~off, aboard);
    }
    if (loads->gradient)
        loads->gradient[r] += lane_total(gradient);
    loads->ride += frequency * lane_total(minutes);
    loads->transfers += frequency * lane_total(changes);
    return walked * (Real)frequency;
}

static void measure(const StrategyGraph *graph, const Layout *layout, const Reals *walk_only,
                    Loads *loads) {
    Reals waited = all(0), walked = all(0);
    for (int stop = 0; stop < graph->stops; stop++) {
        Reals riders = layout->riders[stop], all_the_way = walk_only[stop * SLICES];
        LaneSet travels = layout->walks_on[stop] | lanes_less(all(0), layout->headway[stop]);
        waited += layout->alight[stop] = riders * layout->headway[stop];
        walked += riders * in_lanes(lanes_less(all_the_way, NO_TIME) & ~travels, all_the_way);
    }
    for (int r = 0; r < graph->run_count; r++)
        walked += measure_run(graph, layout, r, walk_only, loads);
    loads->wait += lane_total(waited) / 2;
    loads->walk += lane_total(walked) / graph->walk_weight;
}

static void load_riders(const StrategyGraph *graph, Layout *layout, const Reals *demand,
                        const Reals *walk_only, Loads *loads) {
    choose_alighting(graph, layout);
    choose_at_stops(graph, layout, walk_only);
    list_rider_hops(graph, layout);
    Reals walked = all(0), few = all(0);
    for (int stop = 0; stop < graph->stops; stop++) {
        layout->waiting[stop] = where_less(layout->time[stop], NO_TIME, demand[stop * SLICES]);
        layout->riders[stop] = all(0);
        few += layout->waiting[stop] * (Real)graph->rider_tolerance;
    }
    for (int round = 0; round < most_rounds(graph); round++) {
        walked += send_walkers(layout);
        if (!lanes_less(few, send_riders(graph, layout)))
            break;
    }
    loads->walk += lane_total(walked);
    measure(graph, layout, walk_only, loads);
}
