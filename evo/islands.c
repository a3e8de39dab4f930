#include "evo/islands.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/ranks.h"

/* An island may wait for up to a sweep at each meeting. */
static const double SWEEPS_A_MEETING = 10, MOST_MEETINGS = 50;

bool islands_agree(const Problem *problem, int room, const char *method, Error *error) {
    const City *city = problem->city;
    char *text =
        format_text("%s %d %.9g %.9g %d %d %d %d %a", method, city->stops, city->total_demand,
                    city->mean_drive_minutes, problem->limits.routes, problem->limits.min_stops,
                    problem->limits.max_stops, room, problem->alpha);
    bool ok = ranks_agree(text, "their city, limits or method", error);
    free(text);
    return ok;
}

Islands islands_open(int routes, int room, double sweeps) {
    Islands islands = {.routes = routes, .room = room};
    double mean = sweeps / ranks().count;
    if (ranks().count > 1 && ranks_add_doubles(&mean, 1, &islands.failure))
        islands.meetings = (int)fmin(mean / SWEEPS_A_MEETING, MOST_MEETINGS);
    return islands;
}

bool islands_due(const Islands *islands, double share) {
    return islands->failure.kind == ERROR_NONE && islands->held < islands->meetings &&
           share * (islands->meetings + 1) >= islands->held + 1;
}

/* A parcel is whether its island has finished, and then each entry's values and routes. */
static char *pack(bool finished, int count, const Individual *entries, size_t *size) {
    char *bytes = NULL;
    FILE *parcel = memory_stream(&bytes, size);
    fputc(finished, parcel);
    for (const Individual *entry = entries; entry < entries + count; entry++) {
        fwrite(&entry->values, sizeof entry->values, 1, parcel);
        for (int r = 0; r < entry->network.count; r++) {
            const Route *route = &entry->network.routes[r];
            int head[] = {route->length, route->headway, route->given};
            fwrite(head, sizeof head, 1, parcel);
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

static void unpack(const Islands *islands, const char *at, const char *end, Migrants *migrants) {
    while (at < end) {
        migrants->entries = reallocate(migrants->entries, migrants->count + 1U, sizeof(Individual));
        Individual *entry = &migrants->entries[migrants->count++];
        entry->network = network_new(islands->routes, islands->room);
        at = take(&entry->values, at, sizeof entry->values);
        while (entry->network.count < entry->network.capacity) {
            Route *route = network_add(&entry->network);
            int head[3];
            at = take(head, at, sizeof head);
            *route = (Route){.length = head[0],
                             .headway = (uint8_t)head[1],
                             .given = (uint16_t)head[2],
                             .stops = route->stops};
            at = take(route->stops, at, (size_t)route->length * sizeof(Stop));
        }
    }
}

/* Islands that go by the clock may hold different numbers of meetings, so one that has finished
 * comes again until all have. */
static Migrants meet(Islands *islands, bool finished, int count, const Individual *own) {
    Migrants migrants = {0};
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
                unpack(islands, all.bytes + all.starts[rank] + 1, all.bytes + all.starts[rank + 1],
                       &migrants);
        parcels_free(&all);
    }
    free(parcel);
    return migrants;
}

Migrants islands_meet(Islands *islands, int count, const Individual *own) {
    islands->held++;
    return meet(islands, false, count, own);
}

Migrants islands_part(Islands *islands, int count, const Individual *own) {
    return meet(islands, true, count, own);
}

void migrants_free(Migrants *migrants) {
    for (int i = 0; i < migrants->count; i++)
        network_free(&migrants->entries[i].network);
    free(migrants->entries);
}

bool islands_count(long *count, Error *error) {
    double sum = (double)*count;
    bool ok = ranks_add_doubles(&sum, 1, error);
    *count = (long)sum;
    return ok;
}

bool islands_largest(int *number, Error *error) {
    Parcels all;
    bool ok = ranks_gather(number, sizeof *number, &all, error);
    for (int rank = 0, other; ok && rank < ranks().count; rank++) {
        take(&other, all.bytes + all.starts[rank], sizeof other);
        *number = max_int(*number, other);
    }
    parcels_free(&all);
    return ok;
}
