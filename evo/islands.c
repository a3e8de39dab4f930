#include "evo/islands.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/ranks.h"
#include "transit/eval/score.h"

/* An island may wait for up to a sweep at each meeting. */
static const double SWEEPS_A_MEETING = 10, MOST_MEETINGS = 50;

bool islands_agree(const Planner *planner, int method, Error *error) {
    const Problem *problem = planner->problem;
    const City *city = problem->city;
    char *text =
        format_text("%d %d %.9g %.9g %d %d %d %d %a", method, city->stops, city->total_demand,
                    city->mean_drive_minutes, problem->limits.routes, problem->limits.min_stops,
                    problem->limits.max_stops, planner->room, problem->alpha);
    bool ok = ranks_agree(text, "their city, limits or method", error);
    free(text);
    return ok;
}

Islands islands_open(double sweeps) {
    Islands islands = {0};
    double mean = sweeps / ranks().count;
    if (ranks().count > 1 && ranks_add_doubles(&mean, 1, &islands.failure))
        islands.meetings = (int)fmin(mean / SWEEPS_A_MEETING, MOST_MEETINGS);
    return islands;
}

bool islands_due(const Islands *islands, double share) {
    return islands->failure.kind == ERROR_NONE && islands->held < islands->meetings &&
           share * (islands->meetings + 1) >= islands->held + 1;
}

/* A parcel is whether its island has finished, and then each entry's standing and routes. */
static char *pack(bool finished, int count, const Entry *entries, size_t *size) {
    char *bytes = NULL;
    FILE *parcel = memory_stream(&bytes, size);
    fputc(finished, parcel);
    for (const Entry *entry = entries; entry < entries + count; entry++) {
        fwrite(&entry->standing, sizeof entry->standing, 1, parcel);
        for (int r = 0; r < entry->network.count; r++) {
            const Route *route = &entry->network.routes[r];
            fwrite(&route->length, sizeof route->length, 1, parcel);
            fwrite(route->stops, sizeof(Stop), (size_t)route->length, parcel);
        }
    }
    memory_stream_close(parcel);
    return bytes;
}

static const char *take(void *to, const char *from, size_t size) {
    memcpy(to, from, size);
    return from + size;
}

static void unpack(const Planner *planner, const char *at, const char *end, Arrivals *arrivals) {
    while (at < end) {
        arrivals->entries = reallocate(arrivals->entries, arrivals->count + 1U, sizeof(Entry));
        Entry *entry = &arrivals->entries[arrivals->count++];
        entry->network = solution_new(planner).network;
        at = take(&entry->standing, at, sizeof entry->standing);
        while (entry->network.count < entry->network.capacity) {
            Route *route = network_add(&entry->network);
            at = take(&route->length, at, sizeof route->length);
            at = take(route->stops, at, (size_t)route->length * sizeof(Stop));
        }
    }
}

/* Islands that go by the clock may hold different numbers of meetings, so one that has finished
 * comes again until all have. */
static Arrivals meet(Islands *islands, const Planner *planner, bool finished, int count,
                     const Entry *own) {
    Arrivals arrivals = {0};
    size_t size;
    char *parcel = pack(finished, count, own, &size);
    for (bool again = islands->failure.kind == ERROR_NONE; again;) {
        Parcels all;
        bool ok = ranks_gather(parcel, size, &all, &islands->failure);
        again = false;
        for (int rank = 0; ok && finished && rank < ranks().count; rank++)
            again = again || !all.bytes[all.starts[rank]];
        for (int rank = 0; ok && !again && rank < ranks().count; rank++)
            if (rank != ranks().own)
                unpack(planner, all.bytes + all.starts[rank] + 1, all.bytes + all.starts[rank + 1],
                       &arrivals);
        parcels_free(&all);
    }
    free(parcel);
    return arrivals;
}

Arrivals islands_meet(Islands *islands, const Planner *planner, int count, const Entry *own) {
    islands->held++;
    return meet(islands, planner, false, count, own);
}

Arrivals islands_part(Islands *islands, const Planner *planner, int count, const Entry *own) {
    return meet(islands, planner, true, count, own);
}

void arrivals_free(Arrivals *arrivals) {
    for (int i = 0; i < arrivals->count; i++)
        network_free(&arrivals->entries[i].network);
    free(arrivals->entries);
}

bool islands_choose(const Planner *planner, Solution *best, Error *error) {
    Islands islands = {0};
    Arrivals others = islands_part(&islands, planner, 1, &(Entry){.network = best->network});
    for (int i = 0; i < others.count; i++) {
        const Network *network = &others.entries[i].network;
        Solution other = {*network, score_network(planner->problem, network).outcome};
        if (!outcome_better(&other.outcome, &best->outcome))
            continue;
        solution_copy(best, &other);
        planner_keep(planner, best);
    }
    arrivals_free(&others);
    return error_check(&islands.failure, error);
}

bool islands_count(long *count, Error *error) {
    double sum = (double)*count;
    bool ok = ranks_add_doubles(&sum, 1, error);
    *count = (long)sum;
    return ok;
}
