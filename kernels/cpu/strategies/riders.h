/* The backward pass: reads each choice off the times, and sends the riders along the choices. */
#pragma once

#include "kernels/cpu/strategies/times.h"

/* As `ride`, noting who would stay aboard at each hop's end. */
static void choose_alighting(const StrategyGraph *graph, const Layout *layout) {
    const Reals *restrict alight = layout->alight;
    Reals *restrict aboard = layout->aboard;
    LaneSet *restrict stays = layout->stays;
    const Hop *hops = layout->hops;
    Real tie = (Real)graph->tie;
    for (int r = 0; r < graph->run_count; r++) {
        Reals best = NO_TIME, behind = all(0);
        const Hop *first = hops + layout->first_hop[r];
        for (const Hop *hop = hops + layout->first_hop[r + 1]; hop != first;) {
            hop--;
            Reals here = alight[hop->to] - behind;
            stays[hop - hops] = ~lanes_less(here + tie, best);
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
        cost = add_product_in(less(aboard[k], bound), cost, aboard[k], f);
        frequency = add_in(less(aboard[k], bound), frequency, f);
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
    layout->walks_off[stop] = ~lanes_less(time[stop] + (Real)graph->transfer_cost + tie, walk_only);
    layout->headway[stop] = in_lanes(travels & ~left, layout->headway[stop]);
    for (int w = first; left && w < end; w++) {
        LaneSet lanes = left & ~lanes_less(walking + tie, time[to[w]] + cost[w]);
        layout->rider_walks[layout->rider_walk_count] =
            (RiderWalk){(uint16_t)stop, (uint16_t)to[w], lanes, (Real)graph->walk_minutes[w]};
        layout->rider_walk_count += lanes != 0;
        layout->arrives[to[w]] |= lanes;
        left &= ~lanes;
    }
}

static void choose_at_stops(const StrategyGraph *graph, Layout *layout, const Reals *walk_only) {
    layout->rider_walk_count = 0;
    memset(layout->arrives, 0, (size_t)graph->stops * sizeof(LaneSet));
    for (int i = 0, slot = 0; i < graph->stops; i++) {
        int stop = layout->order[i];
        choose_way(graph, layout, stop, choose_hops(graph, layout, stop, slot),
                   walk_only[stop * SLICES]);
        slot += layout->leaving[stop];
    }
}

/* Most hops that lead away from the destinations have no riders. */
static void list_ridden_hops(const StrategyGraph *graph, const Layout *shared) {
    const Layout layout = *shared;
    LaneSet aboard = 0;
    RiddenHop *ridden = layout.ridden;
    for (int r = 0, h = 0; r < graph->run_count;
         layout.first_ridden[++r] = (int)(ridden - layout.ridden))
        for (int end = layout.first_hop[r + 1]; h < end; h++) {
            LaneSet board = layout.attractive[layout.hops[h].slot], riding = aboard | board;
            aboard = riding & layout.stays[h];
            *ridden = (RiddenHop){h, (uint16_t)board, (uint16_t)aboard};
            ridden += riding != 0;
        }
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

/* Takes those who wait at the stop, but for any who must first walk on. `alight` has done its work,
 * and now holds the riders that each departure picks up. */
INLINE void pick_up(const Layout *layout, size_t stop) {
    Reals here = layout->waiting[stop], leaving = in_lanes(~layout->walks_on[stop], here);
    layout->waiting[stop] = here - leaving;
    layout->riders[stop] += leaving;
    layout->alight[stop] = leaving * layout->headway[stop];
}

/* Everyone's first ride, which also finds where riders change. */
static void send_from_origins(const StrategyGraph *graph, const Layout *shared) {
    const Layout layout = *shared;
    for (int stop = 0, stops = graph->stops; stop < stops; stop++)
        pick_up(&layout, stop);
    Reals aboard = all(0);
    LaneSet stayed = 0;
    for (int r = 0, i = 0; r < graph->run_count; r++) {
        Reals frequency = all((Real)graph->runs[r].frequency);
        for (int end = layout.first_ridden[r + 1]; i < end; i++) {
            RiddenHop ridden = layout.ridden[i];
            size_t from = layout.hops[ridden.hop].from, to = layout.hops[ridden.hop].to;
            LaneSet change = (stayed | ridden.board) & ~(ridden.stay | layout.walks_off[to]);
            aboard = add_in(chosen(ridden.board), aboard, layout.alight[from]);
            layout.waiting[to] =
                add_product_in(chosen(change), layout.waiting[to], aboard, frequency);
            layout.arrives[to] |= change;
            aboard = in_lanes(stayed = ridden.stay, aboard);
        }
    }
}

/* Later rides begin only where riders arrive, and such stops are few. */
static void list_onward_hops(const StrategyGraph *graph, Layout *shared) {
    const Layout layout = *shared;
    int stops = 0, count = 0;
    for (int stop = 0, end = graph->stops; stop < end; stop++) {
        layout.arrival_stops[stops] = stop;
        stops += layout.arrives[stop] != 0;
    }
    LaneSet aboard = 0;
    for (int i = 0, end = layout.first_ridden[graph->run_count]; i < end; i++) {
        const Hop *hop = &layout.hops[layout.ridden[i].hop];
        LaneSet board = layout.ridden[i].board & layout.arrives[hop->from];
        LaneSet stay = layout.ridden[i].stay, off = (aboard | board) & ~stay;
        aboard = (aboard | board) & stay;
        layout.onward[count].hop = layout.ridden[i].hop;
        layout.onward[count].board = (uint16_t)board;
        layout.onward[count].stay = (uint16_t)aboard;
        count += (board | off) != 0;
    }
    shared->arrival_stop_count = stops;
    shared->onward_count = count;
}

/* One more ride for all who are still on their way. Returns how many those were. */
static Reals send_onward(const Layout *shared) {
    const Layout layout = *shared;
    Reals count = all(0), aboard = all(0);
    for (int i = 0; i < layout.arrival_stop_count; i++) {
        count += layout.waiting[layout.arrival_stops[i]];
        pick_up(&layout, layout.arrival_stops[i]);
    }
    for (int i = 0; i < layout.onward_count; i++) {
        RiddenHop onward = layout.onward[i];
        Hop hop = layout.hops[onward.hop];
        Chosen change = chosen(~(onward.stay | layout.walks_off[hop.to]));
        aboard = add_in(chosen(onward.board), aboard, layout.alight[hop.from]);
        layout.waiting[hop.to] = add_product_in(change, layout.waiting[hop.to], aboard,
                                                all(layout.slots[hop.slot].frequency));
        aboard = in_lanes(onward.stay, aboard);
    }
    return count;
}

/* Sums over riders. */
typedef struct {
    Reals ride, transfers, walk_cost;
} Totals;

/* One pass along a run with all who ever board it. */
INLINE void measure_run(const Layout *layout, int r, Real frequency, const Reals *walk_only,
                        const Loads *loads, Totals *totals) {
    Reals aboard = all(0), gradient = all(0), minutes = all(0), changes = all(0), walked = all(0);
    LaneSet stayed = 0;
    for (int i = layout->first_ridden[r], end = layout->first_ridden[r + 1]; i < end; i++) {
        RiddenHop ridden = layout->ridden[i];
        const Hop *hop = &layout->hops[ridden.hop];
        LaneSet done = (stayed | ridden.board) & ~ridden.stay & layout->walks_off[hop->to];
        Reals boarding = in_lanes(ridden.board, layout->alight[hop->from]);
        gradient = add_product_in(chosen(ridden.board), gradient,
                                  layout->aboard[hop->slot] - layout->time[hop->from], boarding);
        aboard += boarding;
        minutes += aboard * hop->minutes;
        if (loads->aboard)
            loads->aboard[ridden.hop] += frequency * lane_total(aboard);
        if (loads->boardings)
            loads->boardings[ridden.hop] += frequency * lane_total(boarding);
        changes = add_in(chosen(~(ridden.stay | done)), changes, aboard);
        walked = add_product_in(chosen(done), walked, walk_only[hop->to * SLICES], aboard);
        aboard = in_lanes(stayed = ridden.stay, aboard);
    }
    if (loads->gradient)
        loads->gradient[r] += lane_total(gradient);
    totals->ride += minutes * frequency;
    totals->transfers += changes * frequency;
    totals->walk_cost += walked * frequency;
}

static void measure(const StrategyGraph *graph, const Layout *shared, const Reals *walk_only,
                    Loads *loads) {
    const Layout layout = *shared;
    Reals waited = all(0);
    Totals totals = {0};
    for (int stop = 0; stop < graph->stops; stop++) {
        Reals riders = layout.riders[stop], all_the_way = walk_only[stop * SLICES];
        LaneSet travels = layout.walks_on[stop] | lanes_less(all(0), layout.headway[stop]);
        waited += layout.alight[stop] = riders * layout.headway[stop];
        totals.walk_cost +=
            riders * in_lanes(lanes_less(all_the_way, NO_TIME) & ~travels, all_the_way);
    }
    for (int r = 0; r < graph->run_count; r++)
        measure_run(&layout, r, (Real)graph->runs[r].frequency, walk_only, loads, &totals);
    loads->ride += lane_total(totals.ride);
    loads->transfers += lane_total(totals.transfers);
    loads->wait += lane_total(waited) / 2;
    loads->walk += lane_total(totals.walk_cost) / graph->walk_weight;
}

static void load_riders(const StrategyGraph *graph, Layout *layout, const Reals *demand,
                        const Reals *walk_only, Loads *loads) {
    choose_alighting(graph, layout);
    choose_at_stops(graph, layout, walk_only);
    list_ridden_hops(graph, layout);
    Reals walked = all(0), few = all(0);
    for (int stop = 0; stop < graph->stops; stop++) {
        layout->waiting[stop] = where_less(layout->time[stop], NO_TIME, demand[stop * SLICES]);
        layout->riders[stop] = all(0);
        few += layout->waiting[stop] * (Real)graph->rider_tolerance;
    }
    walked += send_walkers(layout);
    send_from_origins(graph, layout);
    list_onward_hops(graph, layout);
    for (int round = 0; round < most_rounds(graph); round++) {
        walked += send_walkers(layout);
        if (!lanes_less(few, send_onward(layout)))
            break;
    }
    loads->walk += lane_total(walked);
    measure(graph, layout, walk_only, loads);
}
