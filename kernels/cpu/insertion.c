/* Adds a route to a matrix of times, in three steps.
 *
 * A ride with destinations in the lanes gives the time from boarding at each call to everywhere. A
 * ride with origins in the lanes finds the calls at which each origin gains by boarding: for most,
 * one or none. Only those cost a pass over the origin's row. */
#include "kernels/cpu/times.h"

enum { VECTOR = sizeof(Times), ROWS_A_FLOAT_HOLDS = 4 };

/* All ones in the lanes where a < b. */
INLINE Times where_less(int bytes, Times a, Times b) {
    return bytes == 1 ? (Times)((Times8)a < (Times8)b) : (Times)((Times16)a < (Times16)b);
}

/* a < b ? yes : no */
INLINE Times if_less(int bytes, Times a, Times b, Times yes, Times no) {
#ifdef PATH_AVX512
    return (Times)(bytes == 1 ? _mm512_mask_mov_epi8(
                                    (Raw)no, _mm512_cmplt_epu8_mask((Raw)a, (Raw)b), (Raw)yes)
                              : _mm512_mask_mov_epi16(
                                    (Raw)no, _mm512_cmplt_epu16_mask((Raw)a, (Raw)b), (Raw)yes));
#else
    return no ^ (where_less(bytes, a, b) & (yes ^ no));
#endif
}

/* Bit k is set for each lane of ones that begins at byte k. */
INLINE uint64_t lanes_set(int bytes, Times mask) {
#if defined(PATH_AVX512)
    uint64_t bits = _mm512_movepi8_mask((Raw)mask);
#elif defined(PATH_AVX2)
    uint64_t bits = (uint32_t)_mm256_movemask_epi8((Raw)mask);
#else
    uint64_t bits = 0;
    for (int k = 0; k < LANES; k++) /* the product gathers each byte's low bit into the top four */
        bits |= (uint64_t)((mask[k] & 0x01010101U) * 0x10204080U >> 28) << 4 * k;
#endif
    return bytes == 1 ? bits : bits & 0x5555555555555555U;
}

INLINE Times everywhere(int bytes, uint32_t time) {
    return bytes == 1 ? (Times)((uint8_t)time + (Times8){0})
                      : (Times)((uint16_t)time + (Times16){0});
}

/* The times of a row's vector `v`, weighted, added up word by word. */
INLINE Vec weighed(int bytes, Times times, const float *weights, int v) {
    weights += v * LANES / 16 * (64 / bytes) + v * LANES % 16;
    Vec sum = splat(0);
    UNROLL
    for (int part = 0; part < 4 / bytes; part++) {
        Times one = (times >> (uint32_t)(8 * bytes * part)) & never(bytes);
        sum += __builtin_convertvector((Ints)one, Vec) * load(weights + 16 * part);
    }
    return sum;
}

/* Whole weights then give whole sums, so that equally good networks tie. */
INLINE double sum_exactly(Vec v) {
    double sum = 0;
    for (int half = 0; half < LANES / 2; half++)
        sum += (double)v[half] + v[half + LANES / 2];
    return sum;
}

INLINE double weigh_all(int bytes, const TimeMatrix *matrix) {
    size_t stride = time_stride(matrix->stops, bytes);
    int vectors = (int)(stride * bytes / VECTOR);
    double total = 0;
    Vec sum = splat(0);
    for (size_t from = 0; from < (size_t)matrix->stops; from++) {
        const Times *row = (const Times *)matrix->times + from * vectors;
        for (int v = 0; v < vectors; v++)
            sum += weighed(bytes, row[v], matrix->weights + from * stride, v);
        if (from % ROWS_A_FLOAT_HOLDS == 0) {
            total += sum_exactly(sum);
            sum = splat(0);
        }
    }
    return total + sum_exactly(sum);
}

double PATH(weigh_times)(const TimeMatrix *matrix) {
    return matrix->bytes == 1 ? weigh_all(1, matrix) : weigh_all(2, matrix);
}

/* The route, laid out in the scratch memory. */
typedef struct {
    int calls, vectors;
    Times transfer;
    Times *onward;         /* [calls][vectors]: from boarding there to each stop */
    Times *earlier[2];     /* [calls] each way: the lists of `find_boardings` */
    const Times **inbound; /* [calls] rows */
    uint64_t *gaining;     /* [calls]: the parts of `onward` that beat the matrix */
    const Times **rows;    /* [2 * calls], and */
    uint32_t *offsets;     /* [2 * calls]: one origin's ways on */
    uint32_t *hops;        /* [calls + 1], `repeated` */
} Line;

/* When inserting, rows are copied first because they are about to change. */
INLINE Line lay_out(int bytes, bool inserting, const Insertion *op) {
    size_t calls = (size_t)op->calls,
           vectors = time_stride(op->matrix.stops, bytes) * bytes / VECTOR;
    Line line = {op->calls, (int)vectors, repeated(bytes, op->transfer) + (Times){0},
                 .onward = op->scratch};
    line.earlier[0] = line.onward + calls * vectors;
    line.earlier[1] = line.earlier[0] + calls;
    Times *copies = line.earlier[1] + calls;
    line.inbound = (const Times **)(copies + (inserting ? calls * vectors : 0));
    line.rows = line.inbound + calls;
    line.gaining = (uint64_t *)(line.rows + 2 * calls);
    line.offsets = (uint32_t *)(line.gaining + calls);
    line.hops = line.offsets + 2 * calls;
    for (size_t i = 0; i < calls; i++) {
        line.hops[i] = repeated(bytes, op->hops[i]);
        line.inbound[i] = (const Times *)op->inbound + op->stops[i] * vectors;
        for (size_t v = 0; inserting && v < vectors; v++)
            copies[i * vectors + v] = line.inbound[i][v];
        line.inbound[i] = inserting ? copies + i * vectors : line.inbound[i];
    }
    line.hops[0] = line.hops[calls] = 0;
    return line;
}

INLINE const Times *row_of(const Line *line, const Insertion *op, int call) {
    return (const Times *)op->matrix.times + (size_t)op->stops[call] * line->vectors;
}

/* For riders who go the route's way if `way` is 1, so that this goes against it. The other way, -1,
 * must come second. */
INLINE void ride_onward(int bytes, int span, int way, const Line *line, const Insertion *op,
                        int v) {
    Times left[2] = {~(Times){0}, ~(Times){0}};
    for (int step = 0; step < line->calls; step++) {
        int i = way > 0 ? line->calls - 1 - step : step;
        Times *onward = line->onward + (size_t)i * line->vectors + v;
        UNROLL
        for (int k = 0; k < span; k++) {
            left[k] = later_by(bytes, left[k], line->hops[i + (way > 0)] + (Times){0});
            onward[k] = way > 0 ? left[k] : sooner(bytes, left[k], onward[k]);
            left[k] =
                sooner(bytes, left[k], later_by(bytes, row_of(line, op, i)[v + k], line->transfer));
        }
    }
}

/* A long row has up to 64 parts of so many vectors. */
INLINE int part_size(const Line *line) {
    return (line->vectors + 127) / 128 * 2;
}

/* Whoever boards at a call gains only where a rider from that very stop does. */
INLINE void find_gaining_parts(int bytes, const Line *line, const Insertion *op) {
    for (int i = 0; i < line->calls; i++) {
        const Times *onward = line->onward + (size_t)i * line->vectors, *row = row_of(line, op, i);
        uint64_t parts = 0;
        for (int v = 0, size = part_size(line), part = 0; v < line->vectors; part++) {
            Times less = {0};
            for (int end = min_int(v + size, line->vectors); v < end; v++)
                less |= where_less(bytes, onward[v], row[v]);
            parts |= (uint64_t)(lanes_set(bytes, less) != 0) << part;
        }
        line->gaining[i] = parts;
    }
}

/* Returns the last call at which each origin gains by boarding, or NEVER. earlier[call] has the one
 * before that, and so on. */
INLINE Times find_boardings(int bytes, int way, const Line *line, int v) {
    Times riding = ~(Times){0}, last = riding, boarded = {0}, *earlier = line->earlier[way < 0];
    Times call = everywhere(bytes, way > 0 ? 0 : (uint32_t)line->calls - 1);
    for (int step = 0; step < line->calls; step++, call += (uint32_t)way * repeated(bytes, 1)) {
        int i = way > 0 ? step : line->calls - 1 - step;
        Times waiting = line->inbound[i][v], boarding = later_by(bytes, waiting, line->transfer);
        riding = later_by(bytes, riding, line->hops[i + (way < 0)] + (Times){0});
        earlier[i] = last = if_less(bytes, riding, waiting, boarded, last);
        boarded = if_less(bytes, boarding, riding, call, boarded);
        riding = sooner(bytes, riding, boarding);
    }
    return last;
}

/* Lists an origin's ways on, and returns how many there are. */
INLINE int list_ways(int bytes, bool both_ways, const Line *line, const Times last[2], int v,
                     size_t lane, uint64_t *parts) {
    int count = 0;
    for (int back = 0; back <= both_ways; back++)
        for (uint32_t i = time_at(bytes, &last[back], lane); i != never(bytes);
             i = time_at(bytes, &line->earlier[back][i], lane)) {
            line->rows[count] = line->onward + (size_t)i * line->vectors;
            line->offsets[count++] = repeated(bytes, time_at(bytes, &line->inbound[i][v], lane));
            *parts |= line->gaining[i];
        }
    return count;
}

/* Lowers `span` vectors of an origin's row, or leaves in `fall` what they would fall by. */
INLINE void go_on(int bytes, int span, bool inserting, const Line *line, int ways, Times *row,
                  int v, Times fall[2]) {
    UNROLL
    for (int k = 0; k < span; k++) {
        fall[k] = row[v + k];
    }
    for (int way = 0; way < ways; way++) {
        UNROLL
        for (int k = 0; k < span; k++) {
            fall[k] =
                sooner(bytes, fall[k],
                       later_by(bytes, line->rows[way][v + k], line->offsets[way] + (Times){0}));
        }
    }
    UNROLL
    for (int k = 0; k < span; k++) {
        if (inserting)
            row[v + k] = fall[k];
        fall[k] = row[v + k] - fall[k]; /* no lane borrows, as none has risen */
    }
}

/* Rows are of one vector, two, or more. */
typedef enum { SINGLE = 1, DOUBLE, LONG } Length;

INLINE Vec work_on_row(int bytes, Length length, bool inserting, const Line *line, int ways,
                       uint64_t parts, Times *row, const float *weights) {
    Times fall[2];
    Vec saving = splat(0);
    if (length != LONG || inserting) {
        int span = length == SINGLE ? 1 : 2;
        for (int v = 0; v < (length == LONG ? line->vectors : span); v += span)
            go_on(bytes, span, inserting, line, ways, row, v, fall);
        for (int k = 0; k < span && !inserting; k++)
            saving += weighed(bytes, fall[k], weights, k);
        return saving;
    }
    for (int size = part_size(line); parts; parts &= parts - 1)
        for (int v = __builtin_ctzll(parts) * size, end = min_int(v + size, line->vectors); v < end;
             v += 2) {
            go_on(bytes, 2, false, line, ways, row, v, fall);
            /* Weights come from far away in memory, so it pays to ask first. */
            if (lanes_set(1, where_less(1, (Times){0}, fall[0] | fall[1])))
                saving +=
                    weighed(bytes, fall[0], weights, v) + weighed(bytes, fall[1], weights, v + 1);
        }
    return saving;
}

/* Returns the saving, or when inserting more than 0 if any origin gained. */
INLINE double try_route(int bytes, Length length, bool inserting, bool both_ways,
                        const Insertion *op) {
    const Line line = lay_out(bytes, inserting, op);
    const int origins = VECTOR / bytes, span = length == SINGLE ? 1 : 2;
    double total = 0;
    bool ridden = false; /* a last pass of inserting finds no gain, and needs no ride onward */
    for (int v = 0; v * origins < op->matrix.stops; v++) {
        Times last[2] = {find_boardings(bytes, 1, &line, v), ~(Times){0}};
        if (both_ways)
            last[1] = find_boardings(bytes, -1, &line, v);
        uint64_t lanes = lanes_set(bytes, where_less(bytes, last[0] & last[1], ~(Times){0}));
        if (!lanes)
            continue;
        for (int to = 0; !ridden && to < line.vectors; to += span) {
            ride_onward(bytes, span, 1, &line, op, to);
            if (both_ways)
                ride_onward(bytes, span, -1, &line, op, to);
        }
        if (!ridden && length == LONG && !inserting)
            find_gaining_parts(bytes, &line, op);
        ridden = true;
        Vec saving = splat(0);
        for (; lanes; lanes &= lanes - 1) {
            size_t lane = (size_t)__builtin_ctzll(lanes) / bytes,
                   origin = (size_t)v * origins + lane;
            uint64_t parts = 0;
            int ways = list_ways(bytes, both_ways, &line, last, v, lane, &parts);
            saving += work_on_row(bytes, length, inserting, &line, ways, parts,
                                  (Times *)op->matrix.times + origin * line.vectors,
                                  op->matrix.weights + origin * line.vectors * origins);
        }
        total += inserting ? 1 : sum_exactly(saving);
    }
    return total;
}

INLINE double try_either_way(int bytes, Length length, bool inserting, const Insertion *op) {
    if (!inserting && !op->both_ways) /* the commonest case gets its own code */
        return try_route(bytes, length, false, false, op);
    return try_route(bytes, length, inserting, op->both_ways, op);
}

INLINE double try_in_lanes(int bytes, bool inserting, const Insertion *op) {
    size_t vectors = time_stride(op->matrix.stops, bytes) * bytes / VECTOR;
    return vectors == 1   ? try_either_way(bytes, SINGLE, inserting, op)
           : vectors == 2 ? try_either_way(bytes, DOUBLE, inserting, op)
                          : try_either_way(bytes, LONG, inserting, op);
}

double PATH(route_saving)(const Insertion *op) {
    return op->matrix.bytes == 1 ? try_in_lanes(1, false, op) : try_in_lanes(2, false, op);
}

bool PATH(insert_route)(const Insertion *op) {
    return (op->matrix.bytes == 1 ? try_in_lanes(1, true, op) : try_in_lanes(2, true, op)) > 0;
}
