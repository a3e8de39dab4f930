/* A matrix with origins' ids down the side and destinations' along the top. */
#pragma once

#include "datasets/formats/table.h"

typedef struct {
    int column;   /* of the table's current row */
    int from, to; /* -1 for an unknown id */
    const char *from_id, *to_id;
} MatrixCell;

typedef struct {
    int (*find)(void *context, const char *id); /* a number below `count`, or -1 */
    bool (*add)(void *context, Table *table, MatrixCell cell, Error *error);
    void *context;
    int count;
    bool loose; /* ids may be unknown or share a number, and the matrix need not be square */
} MatrixReader;

/* Looks near the top of the table for a row of ids, and makes it the current row. */
bool find_matrix_labels(Table *table, const MatrixReader *reader);

/* The same where no ids are known: it is the row that holds the first cell of the next. `first` is
 * the place in it of the first id. */
bool find_own_labels(Table *table, int *first);

/* From that row on. Cells without a value are passed over. */
bool read_matrix_cells(Table *table, const MatrixReader *reader, Error *error);
