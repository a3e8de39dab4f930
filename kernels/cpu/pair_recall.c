/* The pair scorer for a caller that keeps known scores: it looks each pair up, and scores the rest.
 *
 * Threads share the table without a lock. An entry holds its score, and its key mixed with that
 * score, so one that two threads wrote at once matches no key. */
#include <stdatomic.h>

#include "kernels/cpu/cpu.h"

enum { PIECE = 384, LARGE_ROWS = 1 << 15 };

typedef struct {
    _Atomic uint64_t check, score;
} Entry;

_Static_assert(sizeof(Entry) == KNOWN_SCORE_BYTES, "the caller sets the table's memory aside");

typedef struct {
    int row;
    uint64_t key;
    Entry *entry;
} Question;

INLINE uint64_t mix(uint64_t a, uint64_t b) {
    __uint128_t product = (__uint128_t)(a ^ 0x9e3779b97f4a7c15U) * (b ^ 0xd1b54a32d192ed03U);
    return (uint64_t)product ^ (uint64_t)(product >> 64);
}

INLINE uint32_t bits_of(float value) {
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

/* Four features to a multiplication. */
INLINE uint64_t key_of(const float *features, int count, float stand_in) {
    uint64_t key = bits_of(stand_in), two[2];
    if (count < 4) {
        for (int f = 0; f < count; f++)
            key = mix(key, bits_of(features[f]));
        return key;
    }
    key = mix(key, 0);
    for (int f = 0; f < count; f += 4) {
        memcpy(two, features + min_int(f, count - 4), sizeof two);
        key = mix(key ^ two[0], two[1]);
    }
    return key;
}

/* Lists the rows from `start` as pairs, and starts to fetch their entries. */
static void ask(const PairScorer *op, int start, int count, ListedPair *pairs, Question *asked) {
    int nodes = op->graphs.nodes, features = op->graphs.features, ways = op->known.ways;
    int graph = start / pair_count(nodes), i = pair_larger(start % pair_count(nodes));
    int j = start % pair_count(nodes) - pair_count(i);
    for (int k = 0; k < count; k++) {
        if (op->list) {
            pairs[k] = op->list[start + k];
            graph = pairs[k].first < nodes ? 0 : pairs[k].first / nodes;
            i = pairs[k].first - graph * nodes;
            j = pairs[k].second - graph * nodes;
        }
        size_t pair = (size_t)pair_index(i, j);
        const float *edge =
            op->graphs.edges + ((size_t)graph * pair_count(nodes) + pair) * features;
        if (!op->list)
            pairs[k] =
                (ListedPair){graph * nodes + i, graph * nodes + j, edge[op->replaced_feature]};
        uint64_t key = key_of(edge, features, pairs[k].value);
        asked[k] = (Question){start + k, key,
                              (Entry *)op->known.table + pair * ways + (key & (ways - 1U))};
        __builtin_prefetch(asked[k].entry);
        if (j++ == i) {
            j = 0;
            graph += ++i == nodes;
            i %= nodes;
        }
    }
}

static void recall_piece(const void *context, int piece) {
    const PairScorer *op = context;
    int start = piece * PIECE, count = min_int(PIECE, op->rows - start), unknown = 0;
    ListedPair pairs[PIECE];
    Question asked[PIECE];
    ask(op, start, count, pairs, asked);
    for (int k = 0; k < count; k++) {
        uint64_t check = atomic_load_explicit(&asked[k].entry->check, memory_order_relaxed);
        uint64_t score = atomic_load_explicit(&asked[k].entry->score, memory_order_relaxed);
        memcpy(op->y + start + k, &(uint32_t){(uint32_t)score}, sizeof(float));
        bool known = (check ^ score) == asked[k].key;
        pairs[unknown] = pairs[k];
        asked[unknown] = asked[k];
        unknown += !known;
    }
    if (!unknown)
        return;

    _Alignas(ALIGNMENT) float scores[PIECE];
    PairScorer rest = *op;
    rest.rows = unknown;
    rest.list = pairs;
    rest.y = scores;
    rest.known.table = NULL;
    PATH(pair_scorer)(NULL, &rest);
    for (int k = 0; k < unknown; k++) {
        uint64_t score = bits_of(op->y[asked[k].row] = scores[k]);
        atomic_store_explicit(&asked[k].entry->check, asked[k].key ^ score, memory_order_relaxed);
        atomic_store_explicit(&asked[k].entry->score, score, memory_order_relaxed);
    }
}

void PATH(pair_recall)(const PairScorer *op) {
    PATH(share_out)((op->rows - 1) / PIECE + 1, op->rows >= LARGE_ROWS, recall_piece, op);
}
