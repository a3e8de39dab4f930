/* A centroid is no place for a bus, and its connectors are no streets. Each zone's trips therefore
 * begin and end at the street node of its quickest connector. */
#include <math.h>

#include "datasets/formats/city_layouts.h"
#include "datasets/import/tntp/import_tntp.h"

typedef struct {
    bool centroid;
    int stop;         /* its own, or a centroid's street's; -1 without one */
    int street;       /* of a centroid: the node at the other end of its best connector, or 0 */
    double connector; /* that one's time */
} Node;

/* Some networks let paths through every node, and mark centroids by connectors of no time. */
static void find_centroids(const Tntp *tntp, Node *nodes) {
    int zones = tntp->zones < tntp->nodes ? tntp->zones : 0;
    for (int node = 1; node <= tntp->nodes; node++)
        nodes[node] = (Node){.centroid = node < tntp->first_thru || node <= zones, .stop = -1};
    for (int i = 0; i < tntp->links.count; i++) {
        Arc link = tntp->links.items[i];
        if (link.length == 0 && max_int(link.from, link.to) > zones)
            continue;
        nodes[link.from].centroid = link.from < tntp->first_thru;
        nodes[link.to].centroid = link.to < tntp->first_thru;
    }
}

static bool is_street(Arc link, const Node *nodes) {
    return !nodes[link.from].centroid && !nodes[link.to].centroid && link.from != link.to;
}

static int number_stops(const Tntp *tntp, Node *nodes) {
    int stops = 0;
    for (int i = 0; i < tntp->links.count; i++)
        if (is_street(tntp->links.items[i], nodes))
            nodes[tntp->links.items[i].from].stop = nodes[tntp->links.items[i].to].stop = 0;
    for (int node = 1; node <= tntp->nodes; node++)
        if (nodes[node].stop == 0)
            nodes[node].stop = stops++;
    return stops;
}

static void attach_centroids(const Tntp *tntp, Node *nodes, Summary *summary) {
    for (int i = 0; i < tntp->links.count; i++) {
        Arc link = tntp->links.items[i];
        bool outward = nodes[link.from].centroid;
        Node *zone = &nodes[outward ? link.from : link.to];
        int street = outward ? link.to : link.from;
        tally(summary, DROPPED, "connectors, which are not streets", zone->centroid, 0);
        if (!zone->centroid || nodes[street].centroid || nodes[street].stop < 0 ||
            (zone->street && zone->connector <= link.length))
            continue;
        *zone = (Node){true, nodes[street].stop, street, link.length};
    }
    long merged = 0;
    double trips = 0;
    for (int node = 1; node <= tntp->nodes; node++)
        merged += nodes[node].street > 0;
    for (int i = 0; i < tntp->flows.count; i++)
        if (nodes[tntp->flows.items[i].from].street || nodes[tntp->flows.items[i].to].street)
            trips += tntp->flows.items[i].length;
    tally(summary, MERGED, "centroids into their nearest street nodes", merged, trips);
}

static bool describe_stops(Import *import, const Tntp *tntp, const Node *nodes, const char *folder,
                           Error *error) {
    City *city = import->city;
    int unplaced = 0;
    for (int node = 1; node <= tntp->nodes; node++) {
        int stop = nodes[node].stop;
        if (nodes[node].street && !city->names[stop])
            city->names[stop] = format_text("Zone %d", node);
        if (stop < 0 || nodes[node].centroid)
            continue;
        city->ids[stop] = format_text("%d", tntp_number(tntp, node));
        if (tntp->positions && !isnan(tntp->positions[node].x))
            city->positions[stop] = tntp->positions[node];
        else
            unplaced++;
    }
    if (!unplaced)
        return settle_positions(city, &(CitySettings){0}, true, folder, error);
    remark(&import->summary, "%d of %d nodes have no coordinates, so the city has none.", unplaced,
           city->stops);
    return true;
}

/* Between stops, in minutes, and still one way each. */
static Graph street_graph(const Tntp *tntp, const Node *nodes, int stops, double minutes_a_unit) {
    Arcs arcs = {0};
    for (int i = 0; i < tntp->links.count; i++) {
        Arc link = tntp->links.items[i];
        if (is_street(link, nodes))
            APPEND(arcs,
                   (Arc){nodes[link.from].stop, nodes[link.to].stop, link.length * minutes_a_unit});
    }
    Graph graph = graph_new(stops, &arcs);
    free(arcs.items);
    return graph;
}

/* The quickest of any parallel links, or INFINITY. */
static double direct_minutes(const Graph *graph, int from, int to) {
    double least = INFINITY;
    for (int i = graph->first[from]; i < graph->first[from + 1]; i++)
        if (graph->arcs[i].to == to)
            least = fmin(least, graph->arcs[i].length);
    return least;
}

static void link_streets(Import *import, const Graph *streets, WayBack way_back) {
    City *city = import->city;
    Dijkstra search = dijkstra_new(streets);
    for (int i = 0; i < streets->first[streets->nodes]; i++) {
        int a = streets->arcs[i].from, b = streets->arcs[i].to;
        double there = direct_minutes(streets, a, b), back = direct_minutes(streets, b, a);
        if (city->link[city_at(city, a, b)] != NO_WAY)
            continue;
        bool one_way = isinf(back);
        if (one_way && way_back == WAY_BACK_DETOUR)
            back = dijkstra_between(&search, b, a);
        back = isinf(back) ? there : back;
        tally(&import->summary, CHANGED,
              one_way ? "one-way links made two-way" : "links given their slower direction's time",
              one_way || there != back, 0);
        city_add_link(city, a, b, to_ticks(fmin(fmax(there, back), MAX_LINK_MINUTES)));
    }
    dijkstra_free(&search);
}

/* Shows what making every link two-way has done, over the trips that could be driven before. */
static void remark_on_drives(Import *import, const Graph *streets) {
    const City *city = import->city;
    Graph links = graph_of_links(city);
    Dijkstra before = dijkstra_new(streets), after = dijkstra_new(&links);
    double trips = 0, minutes_before = 0, minutes_after = 0;
    for (int from = 0; from < city->stops; from++) {
        dijkstra_all(&before, from);
        dijkstra_all(&after, from);
        for (int to = 0; to < city->stops; to++) {
            double demand = city->demand[city_at(city, from, to)];
            if (isinf(before.length[to]) || isinf(after.length[to]))
                continue;
            trips += demand;
            minutes_before += demand * before.length[to];
            minutes_after += demand * after.length[to];
        }
    }
    if (trips > 0 && fabs(minutes_after - minutes_before) > 1e-4 * minutes_before)
        remark(&import->summary, "With every link two-way the mean drive is %.2f min; it was %.2f.",
               minutes_after / trips, minutes_before / trips);
    dijkstra_free(&before);
    dijkstra_free(&after);
    graph_free(&links);
}

bool city_from_tntp(Import *import, const Tntp *tntp, const TntpOptions *options, Error *error) {
    Node *nodes = NEW(Node, tntp->nodes + 1);
    find_centroids(tntp, nodes);
    int stops = number_stops(tntp, nodes);
    bool ok = stops >= 2 && stops <= MAX_CITY_STOPS;
    if (ok) {
        import_begin(import, stops, POSITIONS_NONE);
        attach_centroids(tntp, nodes, &import->summary);
        Graph streets = street_graph(tntp, nodes, stops, options->minutes_a_unit);
        link_streets(import, &streets, options->way_back);
        for (int i = 0; i < tntp->flows.count; i++) {
            Arc flow = tntp->flows.items[i];
            import_trips(import, nodes[flow.from].stop, nodes[flow.to].stop, flow.length);
        }
        remark_on_drives(import, &streets);
        graph_free(&streets);
        ok = describe_stops(import, tntp, nodes, options->folder, error);
    } else {
        fail_at(error, options->folder, 0, "there are %d street nodes, and a city has from 2 to %d",
                stops, MAX_CITY_STOPS);
    }
    free(nodes);
    return ok;
}
