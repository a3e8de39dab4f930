#include "evo/frontier.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

void frontier_free(Frontier *frontier) {
    for (int i = 0; i < frontier->count; i++)
        network_free(&frontier->entries[i].network);
    free(frontier->entries);
    *frontier = (Frontier){.band = frontier->band};
}

static double minutes_at(const Frontier *frontier, int entry, Measure measure) {
    return frontier->entries[entry].standing.minutes[measure];
}

int frontier_find(const Frontier *frontier, double route_minutes) {
    int low = -1, high = frontier->count;
    while (high - low > 1) {
        int middle = (low + high) / 2;
        *(minutes_at(frontier, middle, ROUTE_TIME) <= route_minutes ? &low : &high) = middle;
    }
    return low;
}

static bool share_a_band(const Frontier *frontier, int entry, double route_minutes) {
    return frontier->band > 0 &&
           floor(log(minutes_at(frontier, entry, ROUTE_TIME)) / frontier->band) ==
               floor(log(route_minutes) / frontier->band);
}

/* The new entry takes the place of those from `first` up to `end`. */
static void replace(Frontier *frontier, int first, int end, const Network *network,
                    const Standing *standing) {
    for (int i = first; i < end; i++)
        network_free(&frontier->entries[i].network);
    if (frontier->count == frontier->capacity) {
        frontier->capacity = 2 * frontier->capacity + 16;
        frontier->entries =
            reallocate(frontier->entries, (size_t)frontier->capacity, sizeof(Entry));
    }
    memmove(frontier->entries + first + 1, frontier->entries + end,
            (size_t)(frontier->count - end) * sizeof(Entry));
    frontier->count += 1 - (end - first);
    frontier->entries[first] = (Entry){*standing, network_new(network->count, network->room)};
    network_copy(&frontier->entries[first].network, network);
}

/* The cheapest network of all is outside the bands, so that a quicker one cannot push it out. */
void frontier_offer(Frontier *frontier, const Network *network, const Standing *standing) {
    double trip = standing->minutes[TRIP_TIME], route = standing->minutes[ROUTE_TIME];
    int before = frontier_find(frontier, route), first = before + 1, end = first;
    if (standing->faults || (before >= 0 && minutes_at(frontier, before, TRIP_TIME) <= trip))
        return;
    while (end < frontier->count && minutes_at(frontier, end, TRIP_TIME) >= trip)
        end++;
    if (before >= 0 && (minutes_at(frontier, before, ROUTE_TIME) == route ||
                        (before > 0 && share_a_band(frontier, before, route))))
        first--;
    if (first == 0 || end == frontier->count || !share_a_band(frontier, end, route))
        replace(frontier, first, end, network, standing);
}
