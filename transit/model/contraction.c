/* Takes out the stop with the fewest streets, again and again, and joins each two of its neighbours
 * by a shortcut. Shortcuts that are no shortest path are dropped afterwards, as in a customisable
 * contraction hierarchy. */
#include <stdlib.h>

#include "base/memory.h"
#include "transit/model/streets.h"

enum {
    MOST_STREETS = 256,    /* at a stop that is contracted */
    WORK_A_STOP = 4000,    /* shortcuts tried, on average */
    WORTH_OF_A_STOP = 32,  /* streets that cost a search as much as one more stop in its heap */
    DENSEST = 64,          /* streets a stop, on average, of a graph worth trying */
    LONGER_THAN_NEEDED = 0 /* in place of a street's `links` */
};

typedef struct {
    int count, room;
    Street *streets;
} Junction;

/* A junction without streets has no array, and C forbids even adding 0 to NULL. */
static const Street *streets_end(const Junction *junction) {
    return junction->count ? junction->streets + junction->count : junction->streets;
}

typedef struct {
    int stops, contracted;
    Junction *junctions;
    Stop *order;
    int *degrees; /* the count of each junction, or INT32_MAX once it is contracted */
    int *places;  /* of each stop among one junction's streets, from 1; otherwise 0 */
} Contraction;

static void append(Junction *junction, Street street) {
    if (junction->count == junction->room) {
        junction->room = 2 * junction->room + 8;
        junction->streets = reallocate(junction->streets, (size_t)junction->room, sizeof street);
    }
    junction->streets[junction->count++] = street;
}

static void mark_places(int *places, const Junction *junction, bool on) {
    for (int i = 0; i < junction->count; i++)
        places[junction->streets[i].to] = on ? i + 1 : 0;
}

/* Gives the neighbour at the end of `back` its shortcuts in place of its street to `stop`. */
static void bypass(Contraction *job, int stop, const Street *back) {
    const Junction *gone = &job->junctions[stop];
    Junction *own = &job->junctions[back->to];
    mark_places(job->places, own, true);
    for (const Street *on = gone->streets; on != streets_end(gone); on++) {
        Street shortcut = {back->length + on->length, on->to, back->last_but_one, on->last_but_one,
                           (int16_t)(back->links + on->links)};
        int place = job->places[on->to];
        if (!place && on != back)
            append(own, shortcut);
        else if (place && shortcut.length < own->streets[place - 1].length)
            own->streets[place - 1] = shortcut;
    }
    int place = job->places[stop];
    mark_places(job->places, own, false);
    own->streets[place - 1] = own->streets[--own->count];
    job->degrees[back->to] = own->count;
}

static void contract_stops(Contraction *job) {
    for (long work = 0; job->contracted < job->stops && work < (long)WORK_A_STOP * job->stops;) {
        int stop = 0, fewest = INT32_MAX;
        for (int other = 0; other < job->stops; other++)
            fewest = min_int(fewest, job->degrees[other]);
        if (fewest > MOST_STREETS)
            return;
        while (job->degrees[stop] != fewest)
            stop++;
        for (int i = 0; i < fewest; i++)
            bypass(job, stop, &job->junctions[stop].streets[i]);
        job->degrees[stop] = INT32_MAX;
        job->order[job->contracted++] = (Stop)stop;
        work += (long)fewest * fewest;
    }
}

static void shorten(Street *street, PathLength length) {
    if (length >= street->length)
        return;
    street->length = length;
    street->links = LONGER_THAN_NEEDED;
}

/* From the top down, so that the third side of each triangle already has its true length. */
static void find_needless(const Contraction *job) {
    for (int rank = job->contracted - 1; rank >= 0; rank--) {
        const Junction *own = &job->junctions[job->order[rank]];
        mark_places(job->places, own, true);
        for (Street *one = own->streets; one != streets_end(own); one++) {
            const Junction *above = &job->junctions[one->to];
            for (const Street *third = above->streets; third != streets_end(above); third++) {
                if (!job->places[third->to])
                    continue;
                Street *other = &own->streets[job->places[third->to] - 1];
                shorten(other, one->length + third->length);
                shorten(one, other->length + third->length);
            }
        }
        mark_places(job->places, own, false);
    }
}

static StreetGraph gather(const Contraction *job) {
    StreetGraph graph = {job->order, NEW(Stop, job->stops), job->contracted,
                         .first = NEW(int, job->stops + 1)};
    for (int stop = 0, rank = job->contracted; stop < job->stops; stop++)
        if (job->degrees[stop] != INT32_MAX)
            graph.order[rank++] = (Stop)stop;
    Junction all = {0};
    for (int rank = 0; rank < job->stops; rank++) {
        const Junction *own = &job->junctions[graph.order[rank]];
        graph.ranks[graph.order[rank]] = (Stop)rank;
        for (int i = 0; i < own->count; i++)
            if (own->streets[i].links != LONGER_THAN_NEEDED)
                append(&all, own->streets[i]);
        graph.first[rank + 1] = all.count;
    }
    graph.streets = all.streets;
    return graph;
}

void street_graph_contract(StreetGraph *graph, int stops) {
    if (!graph->first[stops] || graph->first[stops] > DENSEST * stops)
        return;
    Contraction job = {stops,          0, NEW(Junction, stops), NEW(Stop, stops), NEW(int, stops),
                       NEW(int, stops)};
    for (int stop = 0; stop < stops; stop++) {
        for (int i = graph->first[stop]; i < graph->first[stop + 1]; i++)
            append(&job.junctions[stop], graph->streets[i]);
        job.degrees[stop] = job.junctions[stop].count;
    }
    contract_stops(&job);
    find_needless(&job);
    StreetGraph hierarchy = gather(&job);
    bool better = hierarchy.first[stops] <= graph->first[stops] + WORTH_OF_A_STOP * job.contracted;
    street_graph_free(better ? graph : &hierarchy);
    if (better)
        *graph = hierarchy;
    for (int stop = 0; stop < stops; stop++)
        free(job.junctions[stop].streets);
    free(job.junctions);
    free(job.degrees);
    free(job.places);
}
