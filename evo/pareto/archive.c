#include "evo/pareto/archive.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

void archive_free(ParetoArchive *archive) {
    for (int i = 0; i < archive->count; i++)
        network_free(&archive->entries[i].network);
    free(archive->entries);
    *archive = (ParetoArchive){.band = archive->band};
}

static double cost_at(const ParetoArchive *archive, int entry, Measure measure) {
    return archive->entries[entry].values.costs[measure];
}

int archive_find(const ParetoArchive *archive, double operator_cost) {
    int low = -1, high = archive->count;
    while (high - low > 1) {
        int middle = (low + high) / 2;
        *(cost_at(archive, middle, OPERATOR_COST) <= operator_cost ? &low : &high) = middle;
    }
    return low;
}

static bool share_a_band(const ParetoArchive *archive, int entry, double operator_cost) {
    return archive->band > 0 && floor(log(cost_at(archive, entry, OPERATOR_COST)) /
                                      archive->band) == floor(log(operator_cost) / archive->band);
}

/* The new entry takes the place of those from `first` up to `end`. */
static void replace(ParetoArchive *archive, int first, int end, const Network *network,
                    const Values *values) {
    if (archive->count == archive->capacity) {
        archive->entries =
            reallocate(archive->entries, 2 * (size_t)archive->count + 16, sizeof(Individual));
        archive->capacity = 2 * archive->count + 16;
    }
    Individual entry = {*values, network_new(network->count, network->room)};
    network_copy(&entry.network, network);
    for (int i = first; i < end; i++)
        network_free(&archive->entries[i].network);
    memmove(archive->entries + first + 1, archive->entries + end,
            (size_t)(archive->count - end) * sizeof(Individual));
    archive->count += 1 - (end - first);
    archive->entries[first] = entry;
}

/* The cheapest network of all is outside the bands, so that a quicker one cannot push it out. */
void archive_offer(ParetoArchive *archive, const Network *network, const Values *values) {
    double riders = values->costs[RIDER_COST], cost = values->costs[OPERATOR_COST];
    int before = archive_find(archive, cost), first = before + 1, end = first;
    if (values->violations || (before >= 0 && cost_at(archive, before, RIDER_COST) <= riders))
        return;
    while (end < archive->count && cost_at(archive, end, RIDER_COST) >= riders)
        end++;
    if (before >= 0 && (cost_at(archive, before, OPERATOR_COST) == cost ||
                        (before > 0 && share_a_band(archive, before, cost))))
        first--;
    if (first == 0 || end == archive->count || !share_a_band(archive, end, cost))
        replace(archive, first, end, network, values);
}
