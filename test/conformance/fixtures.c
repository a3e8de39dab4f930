#include "test/conformance/fixtures.h"

#include <string.h>

Segments make_segments(Rig *rig, const Ragged *ragged, int *rows) {
    int listed = 0;
    while (listed < COUNT_OF(ragged->lengths) && ragged->lengths[listed])
        listed++;
    Segments segments = {.count = listed * (ragged->repeats + 1)};
    int32_t *starts = TAKE(&rig->host, int32_t, segments.count + 1);
    starts[0] = 0;
    for (int s = 0; s < segments.count; s++) {
        starts[s + 1] = starts[s] + ragged->lengths[s % listed];
        segments.longest = max_int(segments.longest, ragged->lengths[s % listed]);
    }
    *rows = starts[segments.count];
    segments.starts = UPLOAD(rig, starts, segments.count + 1);
    return segments;
}

Graphs make_graphs(Rig *rig, int count, int nodes, int features, Distribution distribution) {
    size_t values = (size_t)count * pair_count(nodes) * features;
    return (Graphs){count, nodes, features, rig_input(rig, values, distribution)};
}

/* Both are [from][to]. No links means no path. */
typedef struct {
    int nodes;
    int *links, *next;
} Forest;

static Forest grow_forest(Rig *rig, int nodes, bool line) {
    Forest forest = {nodes, TAKE(&rig->host, int, nodes *nodes),
                     TAKE(&rig->host, int, nodes *nodes)};
    memset(forest.links, 0, nodes * nodes * sizeof(int));
    const int32_t *order = draw_permutation(rig, nodes);
    for (int k = 1; k < nodes; k++) {
        if (!line && rng_below(&rig->rng, 16) == 0)
            continue;
        int leaf = order[k], parent = order[line ? k - 1 : rng_below(&rig->rng, k)];
        for (int m = 0; m < k; m++) {
            int other = order[m], links = forest.links[other * nodes + parent];
            if (other != parent && links == 0)
                continue;
            forest.links[leaf * nodes + other] = forest.links[other * nodes + leaf] = links + 1;
            forest.next[leaf * nodes + other] = parent;
            forest.next[other * nodes + leaf] = links ? forest.next[other * nodes + parent] : leaf;
        }
    }
    return forest;
}

static void list_steps(const Forest *forest, int levels, PathStep *steps, int32_t *level_starts) {
    int nodes = forest->nodes, count = 0;
    for (int level = 0; level < levels; level++) {
        level_starts[level] = count;
        for (int i = 0; i < nodes; i++)
            for (int j = 0; j < i; j++) {
                if (forest->links[i * nodes + j] != level + 1)
                    continue;
                int after_i = forest->next[i * nodes + j], before_j = forest->next[j * nodes + i];
                steps[count++] = (PathStep){
                    .pair = pair_index(i, j),
                    .without_first = pair_index(after_i, j),
                    .without_last = pair_index(i, before_j),
                    .without_both = level ? pair_index(after_i, before_j) : pair_index(i, i),
                };
            }
    }
    level_starts[levels] = count;
}

PathTable make_paths(Rig *rig, int layouts, int nodes, int levels) {
    int pairs = pair_count(nodes);
    PathStep *steps = TAKE(&rig->host, PathStep, layouts * pairs);
    int32_t *level_starts = TAKE(&rig->host, int32_t, layouts * (levels + 1));
    memset(steps, 0x7f, layouts * pairs * sizeof *steps); /* following an unused step crashes */
    for (int layout = 0; layout < layouts; layout++) {
        Forest forest = grow_forest(rig, nodes, layout == 0);
        list_steps(&forest, levels, steps + layout * pairs, level_starts + layout * (levels + 1));
    }
    PathTable paths = {.nodes = nodes, .levels = levels};
    paths.steps = UPLOAD(rig, steps, layouts * pairs);
    paths.level_starts = UPLOAD(rig, level_starts, layouts * (levels + 1));
    return paths;
}

const float *make_demand(Rig *rig, int cities, int stops, float share) {
    int stride = origin_stride(stops), count = cities * stops * stride;
    float *demand = draw_floats(rig, count, BETWEEN(0.5f, 800));
    for (int k = 0; k < count; k++) {
        int from = k % stride, to = k / stride % stops;
        if (from >= stops || from == to || rng_uniform(&rig->rng) >= share)
            demand[k] = 0;
    }
    return UPLOAD(rig, demand, count);
}
