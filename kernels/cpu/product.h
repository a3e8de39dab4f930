/* The matrix product that every layer is built on. Our matrices are at most a few hundred wide, so
 * nothing is packed: a tile of the result stays in registers while rows of b stream past it.
 * Entries of a are broadcast one at a time, which makes a transposed a free. */
#pragma once

#include "kernels/cpu/cpu.h"

/* Leaves registers for a row of b and an entry of a: 24 of AVX-512's 32, or 12 of 16. */
enum { TILE_ROWS = 6, TILE_VECS = LANES == 16 ? 4 : 2, TILE_COLS = TILE_VECS * LANES };
enum { NARROW_ROWS = 8 }; /* of a narrower tile: enough to hide the latency of an FMA */

typedef Vec Tile[NARROW_ROWS][TILE_VECS];

/* c = start + a b, then ReLU if asked. */
typedef struct {
    int rows, cols, depth;
    const float *a; /* entry (row, k) is at a[row * a_row + k * a_step] */
    size_t a_row, a_step;
    bool per_head;      /* each entry of a is a quad: a factor for each head */
    const float *b;     /* [depth][cols] */
    const float *start; /* NULL for zeros; may be c */
    size_t start_row;   /* floats between its rows: 0 for a bias */
    bool relu;
    float *c; /* [rows][cols] */
} Product;

INLINE void tile_accumulate(Tile tile, int rows, int vecs, const Product *p, int row, int col) {
    const float *a = p->a + row * p->a_row, *b = p->b + col;
    _Pragma("GCC unroll 2") for (int k = 0; k < p->depth; k++, a += p->a_step, b += p->cols) {
        Vec across[TILE_VECS];
        UNROLL
        for (int v = 0; v < vecs; v++) {
            across[v] = load(b + v * LANES);
        }
        UNROLL
        for (int r = 0; r < rows; r++) {
            Vec factor = p->per_head ? splat_quad(a + r * p->a_row) : splat(a[r * p->a_row]);
            UNROLL
            for (int v = 0; v < vecs; v++) {
                tile[r][v] += factor * across[v];
            }
        }
    }
}

/* Computes the tile whose corner is (row, col), short of its ReLU, and leaves it in `tile`. */
INLINE void tile_compute(Tile tile, int rows, int vecs, const Product *p, int row, int col) {
    UNROLL
    for (int r = 0; r < rows; r++) {
        UNROLL
        for (int v = 0; v < vecs; v++) {
            size_t at = (row + r) * p->start_row + col + v * LANES;
            tile[r][v] = p->start ? load(p->start + at) : splat(0);
        }
    }
    tile_accumulate(tile, rows, vecs, p, row, col);
}

INLINE void multiply_tile(int rows, int vecs, const Product *p, int row, int col) {
    Tile tile;
    tile_compute(tile, rows, vecs, p, row, col);
    float *c = p->c + (size_t)row * p->cols + col;
    UNROLL
    for (int r = 0; r < rows; r++) {
        UNROLL
        for (int v = 0; v < vecs; v++) {
            store(c + r * p->cols + v * LANES, p->relu ? rectify(tile[r][v]) : tile[r][v]);
        }
    }
}

INLINE void multiply_columns(int tile_rows, int vecs, const Product *p, int col) {
    int row = 0;
    for (; row + tile_rows <= p->rows; row += tile_rows)
        multiply_tile(tile_rows, vecs, p, row, col);
    if (row + 4 <= p->rows) {
        multiply_tile(4, vecs, p, row, col);
        row += 4;
    }
    if (row + 2 <= p->rows) {
        multiply_tile(2, vecs, p, row, col);
        row += 2;
    }
    if (row < p->rows)
        multiply_tile(1, vecs, p, row, col);
}

/* Inlined, so that each caller's constant shapes fold away. cols is a multiple of LANES. */
INLINE void multiply(Product p) {
    int col = 0;
    for (; col + TILE_COLS <= p.cols; col += TILE_COLS)
        multiply_columns(TILE_ROWS, TILE_VECS, &p, col);
    if (TILE_VECS > 2 && col + 2 * LANES <= p.cols) {
        multiply_columns(NARROW_ROWS, 2, &p, col);
        col += 2 * LANES;
    }
    for (; col < p.cols; col += LANES)
        multiply_columns(NARROW_ROWS, 1, &p, col);
}

/* The product for a layer: y[rows][outputs] = start + x[rows][inputs] weight. */
INLINE Product layer_product(int rows, int inputs, int outputs, const float *x, const float *weight,
                             float *y) {
    return (Product){.rows = rows,
                     .cols = outputs,
                     .depth = inputs,
                     .a = x,
                     .a_row = (size_t)inputs,
                     .a_step = 1,
                     .b = weight,
                     .c = y};
}

INLINE Product with_bias(Product p, const float *bias, bool relu) {
    p.start = bias;
    p.relu = relu;
    return p;
}

/* Adds to c, where the product would overwrite it. */
INLINE Product adding(Product p) {
    p.start = p.c;
    p.start_row = (size_t)p.cols;
    return p;
}

/* dweight[inputs][outputs] += transpose(x[rows][inputs]) dy */
INLINE void add_weight_gradient(int rows, int inputs, int outputs, const float *x, const float *dy,
                                float *dweight) {
    multiply(adding((Product){.rows = inputs,
                              .cols = outputs,
                              .depth = rows,
                              .a = x,
                              .a_row = 1,
                              .a_step = (size_t)inputs,
                              .b = dy,
                              .c = dweight}));
}

/* sums[cols] += the rows of x. */
INLINE void add_column_sums(int rows, int cols, const float *x, float *sums) {
    const float one = 1;
    multiply(
        adding((Product){.rows = 1, .cols = cols, .depth = rows, .a = &one, .b = x, .c = sums}));
}

/* The dot products with `weight` of LANES rows from `first`; rows past `count` repeat the last. The
 * width is a small constant, and a multiple of LANES. */
INLINE Vec dot_narrow_rows(const float *rows, int width, int first, int count,
                           const float *weight) {
    Vec dots[LANES];
    UNROLL
    for (int k = 0; k < LANES; k++) {
        const float *row = rows + (size_t)min_int(first + k, count - 1) * width;
        dots[k] = load(row) * load(weight);
        UNROLL
        for (int c = LANES; c < width; c += LANES) {
            dots[k] += load(row + c) * load(weight + c);
        }
    }
    return sum_each(dots);
}

/* rows and cols are multiples of LANES. */
INLINE void transpose(int rows, int cols, const float *from, float *to) {
    for (int row = 0; row < rows; row += LANES)
        for (int col = 0; col < cols; col += LANES) {
            Vec square[LANES];
            UNROLL
            for (int k = 0; k < LANES; k++) {
                square[k] = load(from + (size_t)(row + k) * cols + col);
            }
            transpose_square(square);
            UNROLL
            for (int k = 0; k < LANES; k++) {
                store(to + (size_t)(col + k) * rows + row, square[k]);
            }
        }
}

/* Zeroes dy wherever a ReLU gave y = 0. */
INLINE void mask_by_relu(size_t count, const float *y, float *dy) {
    for (size_t i = 0; i < count; i++)
        dy[i] = y[i] > 0 ? dy[i] : 0;
}
