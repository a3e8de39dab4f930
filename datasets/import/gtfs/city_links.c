/* A feed shows only the streets that buses use. Short links between neighbours are added to give
 * a plan some freedom, and timed cautiously, since nothing is known of their streets. */
#include "datasets/import/gtfs/import_gtfs.h"
#include "datasets/import/gtfs/lines.h"

static const double FASTEST_METRES_A_MINUTE = 2000; /* 120 km/h: a guard against rounded times */
static const double UNKNOWN_STREET = 1.5;           /* times slower than the usual bus */

typedef struct {
    int from, to;
    double runs, minutes; /* sums, over both directions */
} Hop;

typedef LIST(Hop) Hops;

static Hops bus_hops(const FeedPatterns *patterns) {
    Hops hops = {0};
    Keys known = {0};
    for (int p = 0; p < patterns->count; p++) {
        const FeedPattern *pattern = &patterns->items[p];
        for (int i = 1; !pattern->fixed && i < pattern->calls.count; i++) {
            Call from = pattern->calls.items[i - 1], to = pattern->calls.items[i];
            int ends[] = {min_int(from.stop, to.stop), max_int(from.stop, to.stop)};
            int at = keys_add(&known, ends, sizeof ends, hops.count);
            if (!hops.items || at == hops.count)
                APPEND(hops, (Hop){.from = ends[0], .to = ends[1]});
            hops.items[at].runs += pattern->runs;
            hops.items[at].minutes += pattern->runs * (to.minutes - from.minutes);
        }
    }
    keys_free(&known);
    return hops;
}

/* A link takes the mean of its runs, which keeps the buses' hours as they are. Returns the usual
 * minutes for a metre. */
static double link_hops(Import *import, const Hops *hops, const Point *metres) {
    Reals paces = {0};
    for (int i = 0; i < hops->count; i++) {
        Hop hop = hops->items[i];
        double way = distance(metres[hop.from], metres[hop.to]);
        double minutes = fmax(hop.minutes / hop.runs, way / FASTEST_METRES_A_MINUTE);
        tally(&import->summary, KEPT, "links timed from the timetable", 1, 0);
        import_link_from(import, hop.from, hop.to, minutes, LINK_TIMETABLE);
        APPEND(paces, minutes / fmax(way, 1));
    }
    double pace = median(&paces);
    free(paces.items);
    return pace;
}

static void link_neighbours(Import *import, const Areas *areas, double longest, double pace) {
    Arcs pairs = neighbouring_points(areas->centres, areas->count);
    for (int i = 0; i < pairs.count; i++) {
        Arc pair = pairs.items[i];
        if (pair.length >= longest ||
            import->city->link[city_at(import->city, pair.from, pair.to)] != NO_WAY)
            continue;
        import_link_from(import, pair.from, pair.to, pace * pair.length, LINK_GUESS);
        tally(&import->summary, ADDED, "guessed links between neighbours, timed from distance", 1,
              0);
    }
    free(pairs.items);
}

bool links_from_feed(Import *import, const FeedPatterns *patterns, const Areas *areas,
                     double link_metres, Error *error) {
    Hops hops = bus_hops(patterns);
    if (!hops.count)
        return fail_input(error, "no bus runs between two stops at that time, so there are no "
                                 "streets to plan on; other modes only become fixed lines");
    double pace = UNKNOWN_STREET * link_hops(import, &hops, areas->centres);
    free(hops.items);
    link_neighbours(import, areas, link_metres, pace);
    link_gaps(import, patterns, areas->centres, pace);
    return true;
}
