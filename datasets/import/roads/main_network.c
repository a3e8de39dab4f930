#include "datasets/import/roads/main_network.h"

#include <math.h>

enum { SEEDS = 32 };

static Graph reversed_graph(int points, const Arcs *arcs) {
    Arcs reversed = {0};
    for (int i = 0; i < arcs->count; i++)
        APPEND(reversed, (Arc){arcs->items[i].to, arcs->items[i].from, 0});
    Graph graph = graph_new(points, &reversed);
    free(reversed.items);
    return graph;
}

Integers main_network(int points, const Arcs *arcs) {
    Graph graph = graph_new(points, arcs), reversed = reversed_graph(points, arcs);
    Dijkstra out = dijkstra_new(&graph), back = dijkstra_new(&reversed);
    Integers best = {0};
    for (int seed = 0; seed < SEEDS && 2 * best.count < points; seed++) {
        int origin = (int)((int64_t)points * seed / SEEDS);
        Integers found = {0};
        dijkstra_all(&out, origin);
        dijkstra_all(&back, origin);
        for (int point = 0; point < points; point++)
            if (isfinite(out.length[point] + back.length[point]))
                APPEND(found, point);
        bool larger = found.count > best.count;
        free(larger ? best.items : found.items);
        best = larger ? found : best;
    }
    dijkstra_free(&out);
    dijkstra_free(&back);
    graph_free(&graph);
    graph_free(&reversed);
    return best;
}
