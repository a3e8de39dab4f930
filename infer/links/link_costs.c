#include "infer/links/link_costs.h"

#include <stdlib.h>

#include "base/memory.h"
#include "transit/model/groups.h"

/* Longer routes than this are judged by a part, which keeps the work linear. */
enum { MOST_LINKS_TRIED = 32 };

typedef struct {
    float minutes;
    int link;
} TimedLink;

static int by_minutes(const void *a, const void *b) {
    const TimedLink *p = a, *q = b;
    return p->minutes != q->minutes ? (p->minutes < q->minutes ? -1 : 1) : p->link - q->link;
}

static void span(const LinkGraph *graph, LinkCosts *costs, Arena *arena) {
    TimedLink *order = TAKE(arena, TimedLink, graph->links);
    int *group = TAKE(arena, int, graph->stops), count = 0;
    for (int link = 0; link < graph->links; link++)
        if (link < graph->link_back[link])
            order[count++] = (TimedLink){graph->link_minutes[link], link};
    qsort(order, (size_t)count, sizeof *order, by_minutes);
    groups_reset(group, graph->stops);
    for (const TimedLink *next = order; next < order + count; next++) {
        int back = graph->link_back[next->link];
        if (!groups_join(group, graph->link_from[next->link], graph->link_from[back]))
            continue;
        costs->in_tree[next->link] = costs->in_tree[back] = true;
        costs->tree_links++;
        costs->tree_minutes += next->minutes;
    }
}

/* Grows a route from a link by the nearest new stop at either end. Returns false if it is trapped.
 * Stops of the route get the first link's number in `taken`. */
static bool grow_by_nearest(const LinkGraph *graph, int count, int *links, int *taken) {
    const City *city = graph->problem->city;
    int ends[] = {graph->link_from[links[0]], city->neighbours[links[0]]};
    taken[ends[0]] = taken[ends[1]] = links[0];
    for (int k = 1; k < count; k++) {
        int best = -1;
        for (int side = 0; side < 2; side++)
            for (int link = city->first_neighbour[ends[side]];
                 link < city->first_neighbour[ends[side] + 1]; link++)
                if (taken[city->neighbours[link]] != links[0] &&
                    (best < 0 || graph->link_minutes[link] < graph->link_minutes[best]))
                    best = link;
        if (best < 0)
            return false;
        links[k] = best;
        ends[graph->link_from[best] == ends[1]] = city->neighbours[best];
        taken[city->neighbours[best]] = links[0];
    }
    return true;
}

static void find_cheap_routes(const LinkGraph *graph, float *cheapness, Arena *arena) {
    int count = min_int(max_int(graph->problem->limits.min_stops - 1, 1), MOST_LINKS_TRIED);
    int *taken = TAKE(arena, int, graph->stops), links[MOST_LINKS_TRIED];
    float *least = cheapness, cheapest = INFINITY;
    for (int stop = 0; stop < graph->stops; stop++)
        taken[stop] = -1;
    for (int link = 0; link < graph->links; link++)
        least[link] = INFINITY;
    for (links[0] = 0; links[0] < graph->links; links[0]++) {
        if (links[0] > graph->link_back[links[0]] || !grow_by_nearest(graph, count, links, taken))
            continue;
        float minutes = 1e-6f;
        for (int k = 0; k < count; k++)
            minutes += graph->link_minutes[links[k]];
        for (int k = 0; k < count; k++)
            least[links[k]] = least[graph->link_back[links[k]]] = at_most(least[links[k]], minutes);
        cheapest = at_most(cheapest, minutes);
    }
    for (int link = 0; link < graph->links; link++)
        cheapness[link] = isfinite(least[link]) ? powf(cheapest / least[link], 4) : 0;
}

LinkCosts find_link_costs(const LinkGraph *graph, Arena *arena) {
    LinkCosts costs = {.in_tree = TAKE_ZEROS(arena, bool, graph->links),
                       .cheapness = TAKE(arena, float, graph->links)};
    ArenaMark mark = arena_mark(arena);
    span(graph, &costs, arena);
    find_cheap_routes(graph, costs.cheapness, arena);
    arena_rewind(arena, mark);
    return costs;
}
