#include "report/policy_maps.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

/* Of weights that are all but equal, the largest would be an accident of rounding. */
static const double ABOVE_UNIFORM = 1.01;

CityMap heat_map(const City *city, const Assessment *assessment) {
    CityMap map = {.title = "Links that the policy uses",
                   .scale = "of the networks use the link",
                   .darkest = 1,
                   .strokes = NEW(Stroke, city->first_neighbour[city->stops]),
                   .marked = -1};
    double samples = assessment->samples, most = 0;
    for (int from = 0; from < city->stops; from++)
        for (int at = city->first_neighbour[from]; at < city->first_neighbour[from + 1]; at++) {
            double routes = assessment->link_routes[at] / samples;
            most = fmax(most, routes);
            if (routes > 0)
                map.strokes[map.count++] = (Stroke){
                    from, city->neighbours[at], assessment->link_networks[at] / samples, routes};
        }
    snprintf(map.subtitle, sizeof map.subtitle,
             "In %d sampled networks. The widest line has %.1f routes on average",
             assessment->samples, most);
    return map;
}

static double weight_of(const LayerView *view, int edge, int head) {
    const float *weights = view->weights + (size_t)edge * view->heads;
    if (head >= 0)
        return weights[head];
    double sum = 0;
    for (int h = 0; h < view->heads; h++)
        sum += weights[h];
    return sum / view->heads;
}

static void add_strokes(CityMap *map, const LayerView *view, int head, int from) {
    int first = view->starts[from], end = view->starts[from + 1];
    Stroke strongest = {0};
    for (int edge = first; edge < end; edge++) {
        int to = view->neighbours[edge];
        double weight = weight_of(view, edge, head);
        Stroke stroke = {from, to, weight, weight};
        if (map->sizes)
            map->sizes[to] += weight;
        if (to != from && weight > strongest.shade)
            strongest = stroke;
        if (to != from && weight > 0 && from == map->marked)
            map->strokes[map->count++] = stroke;
    }
    if (map->marked < 0 && strongest.shade * (end - first) > ABOVE_UNIFORM)
        map->strokes[map->count++] = strongest;
}

CityMap attention_map(const City *city, const LayerView *view, int head, int stop) {
    int room = stop < 0 ? city->stops : view->starts[stop + 1] - view->starts[stop];
    CityMap map = {.scale = "of the stop's attention",
                   .arrows = true,
                   .strokes = NEW(Stroke, room),
                   .sizes = stop < 0 ? NEW(double, city->stops) : NULL,
                   .marked = stop};
    for (int from = 0; from < city->stops; from++)
        if (stop < 0 || from == stop)
            add_strokes(&map, view, head, from);
    for (int i = 0; i < map.count; i++)
        map.darkest = fmax(map.darkest, map.strokes[i].shade);

    char heads[24] = "all heads";
    if (head >= 0)
        snprintf(heads, sizeof heads, "head %d", head);
    snprintf(map.title, sizeof map.title, "Attention in layer %d, %s", view->layer, heads);
    snprintf(map.subtitle, sizeof map.subtitle, "%s",
             stop >= 0 ? "From the blue stop to each that it attends to"
             : map.count
                 ? "A stop points to the one it attends to most. Its area is the attention it gets"
                 : "No stop attends to another by 1% more than uniformly");
    return map;
}

void policy_map_free(CityMap *map) {
    free(map->strokes);
    free(map->sizes);
    *map = (CityMap){0};
}
