#include "datasets/import/zones/zone_links.h"

#include "datasets/import/gtfs/lines.h"
#include "datasets/import/zones/roads.h"

static const double USUAL_SPEED = 20; /* km/h, for a bus in town with its stops */

/* Turns the pairs' straight distances into road distances. Where a zone has no road the usual
 * ratio of the two, `detour`, stands in. */
static bool follow_roads(Arcs *pairs, const double *metres, double *detour, Summary *summary) {
    Reals detours = {0};
    for (int i = 0; i < pairs->count; i++)
        if (!isnan(metres[i]))
            APPEND(detours, metres[i] / fmax(pairs->items[i].length, 1));
    if (!detours.count)
        return false;
    *detour = median(&detours);
    for (int i = 0; i < pairs->count; i++)
        pairs->items[i].length = isnan(metres[i]) ? *detour * pairs->items[i].length : metres[i];
    tally(summary, KEPT, "links timed over the roads", detours.count, 0);
    tally(summary, ADDED, "links to zones without a road, timed from distance",
          pairs->count - detours.count, 0);
    free(detours.items);
    return true;
}

static bool measure_on_roads(Arcs *pairs, const Areas *areas, Gis *gis, const ZonesOptions *options,
                             double *detour, Summary *summary, Error *error) {
    Roads roads = {0};
    bool ok = roads_read(&roads, gis, options, areas, summary, error);
    double *metres = ok ? road_distances(&roads, areas, pairs, summary) : NULL;
    ok = ok && (follow_roads(pairs, metres, detour, summary) ||
                fail_at(error, options->roads, 0, "its roads join no two neighbouring zones"));
    free(metres);
    roads_free(&roads);
    return ok;
}

/* A link binds a line that calls at its two ends, and none should be bound to a detour that a
 * drive through other zones would beat. */
static void shorten_detours(Import *import) {
    Graph graph = graph_of_links(import->city);
    Dijkstra search = dijkstra_new(&graph);
    for (int i = 0; i < graph.first[graph.nodes]; i++) {
        Arc link = graph.arcs[i];
        double drive =
            link.from < link.to ? dijkstra_between(&search, link.from, link.to) : INFINITY;
        if (drive > link.length - 0.002) /* rounding */
            continue;
        import_link(import, link.from, link.to, drive);
        tally(&import->summary, CHANGED, "links cut to a quicker drive through other zones", 1, 0);
    }
    dijkstra_free(&search);
    graph_free(&graph);
}

static void fit_to_timetable(Import *import, const FeedPatterns *patterns, double *speed) {
    const City *city = import->city;
    double slowness = time_against_timetable(city, patterns, false);
    if (slowness == 0)
        return;
    for (int a = 0; a < city->stops; a++)
        for (int b = 0; b < a; b++)
            if (city->link[city_at(city, a, b)] != NO_WAY)
                import_link(import, a, b, to_minutes(city->link[city_at(city, a, b)]) / slowness);
    *speed *= slowness;
}

bool link_zones(Import *import, const Areas *areas, const FeedPatterns *patterns, Gis *gis,
                const ZonesOptions *options, Error *error) {
    Arcs pairs = neighbouring_zones(areas, &import->summary);
    double speed = options->speed > 0 ? options->speed : USUAL_SPEED, detour = 1;
    double minutes_a_metre = 60 / (1000 * speed);
    bool ok = !options->roads ||
              measure_on_roads(&pairs, areas, gis, options, &detour, &import->summary, error);
    for (int i = 0; ok && i < pairs.count; i++)
        import_link(import, pairs.items[i].from, pairs.items[i].to,
                    minutes_a_metre * pairs.items[i].length);
    free(pairs.items);
    if (!ok)
        return false;
    shorten_detours(import);
    if (options->speed == 0)
        fit_to_timetable(import, patterns, &speed);
    remark(&import->summary, "Links are driven at %.1f km/h %s (`speed`).", speed,
           options->roads ? "over the roads" : "in a straight line");
    return true;
}
