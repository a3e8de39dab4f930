#include "bench/paper/ledger.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/memory.h"
#include "datasets/formats/table.h"

const char *const BENCHMARK_NAMES[BENCHMARKS + 1] = {"Mandl",    "Mumford0", "Mumford1",
                                                     "Mumford2", "Mumford3", "other"};
const char *const VARIANT_NAMES[VARIANTS] = {"LC-100", "EA",       "NEA",        "neural-only",
                                             "PC-EA",  "NEA-4000", "PC-EA-4000", "LC-40k",
                                             "anneal", "auto"};

enum { CITY, METHOD, ALPHA, SEED, FIRST_FIGURE, COLUMNS = FIRST_FIGURE + FIGURES };
static const Column HEADER[COLUMNS] = {{.names = "city"},
                                       {.names = "method"},
                                       {.names = "alpha"},
                                       {.names = "seed"},
                                       {.names = "cost"},
                                       {.names = "mean_trip_time"},
                                       {.names = "total_route_time"},
                                       {.names = "d0"},
                                       {.names = "d1"},
                                       {.names = "d2"},
                                       {.names = "dun"},
                                       {.names = "feasible"}};

static void append(Ledger *ledger, Result result) {
    ledger->results = reallocate(ledger->results, (size_t)ledger->count + 1, sizeof result);
    ledger->results[ledger->count++] = result;
}

static int index_of(const char *name, const char *const *names, int count) {
    while (count-- > 0 && strcmp(names[count], name) != 0)
        continue;
    return count;
}

static bool read_row(Ledger *ledger, Table *table, Error *error) {
    int city = index_of(table_text(table, CITY), BENCHMARK_NAMES, BENCHMARKS + 1);
    int variant = index_of(table_text(table, METHOD), VARIANT_NAMES, VARIANTS);
    double numbers[COLUMNS];
    for (int column = ALPHA; column < COLUMNS; column++)
        if (!table_number(table, column, HEADER[column].names, &numbers[column], error))
            return false;
    if (city < 0 || variant < 0 || fabs(numbers[ALPHA]) > 1 || fabs(numbers[SEED]) > INT32_MAX)
        return table_fail(table, error, "no experiment has this city, method, alpha and seed");
    Result result = {.cell = {(Benchmark)city, (Variant)variant, (int)lround(10 * numbers[ALPHA])},
                     .seed = (int)numbers[SEED]};
    memcpy(result.figures, numbers + FIRST_FIGURE, sizeof result.figures);
    append(ledger, result);
    return true;
}

bool ledger_open(Ledger *ledger, const char *path, Error *error) {
    *ledger = (Ledger){.path = path};
    if (!file_exists(path))
        return true;
    Table table;
    bool ok =
        table_open(&table, path, NULL, error) && table_find_header(&table, HEADER, COLUMNS, error);
    while (ok && table_next(&table, error))
        ok = read_row(ledger, &table, error);
    ok = ok && !table.failed;
    table_close(&table);
    return ok;
}

void ledger_close(Ledger *ledger) {
    free(ledger->results);
}

static int cell_order(Cell cell) {
    return ((int)cell.city * VARIANTS + (int)cell.variant) * 11 + cell.tenths;
}

static int by_cell_and_seed(const void *left, const void *right) {
    const Result *a = left, *b = right;
    int order = cell_order(a->cell) - cell_order(b->cell);
    return order ? order : (a->seed > b->seed) - (a->seed < b->seed);
}

bool ledger_has(const Ledger *ledger, Cell cell, int seed) {
    for (int i = 0; i < ledger->count; i++)
        if (cell_order(ledger->results[i].cell) == cell_order(cell) &&
            ledger->results[i].seed == seed)
            return true;
    return false;
}

bool ledger_add(Ledger *ledger, Result result, Error *error) {
    for (int f = 0; f < FIGURES; f++) /* as the file will have them */
        result.figures[f] = round(result.figures[f] * 1e6) / 1e6;
    append(ledger, result);
    qsort(ledger->results, (size_t)ledger->count, sizeof result, by_cell_and_seed);
    SafeFile file = {0};
    if (!file_begin(&file, ledger->path, error))
        return false;
    for (int column = 0; column < COLUMNS; column++)
        fprintf(file.stream, "%s%s", column ? "," : "", HEADER[column].names);
    for (const Result *r = ledger->results; r < ledger->results + ledger->count; r++) {
        fprintf(file.stream, "\n%s,%s,%g,%d", BENCHMARK_NAMES[r->cell.city],
                VARIANT_NAMES[r->cell.variant], r->cell.tenths / 10.0, r->seed);
        for (int f = 0; f < FIGURES; f++)
            fprintf(file.stream, ",%.12g", r->figures[f]);
    }
    fputc('\n', file.stream);
    return file_commit(&file, error);
}

Summary ledger_summary(const Ledger *ledger, Cell cell, Figure figure, const Cell *peer) {
    Summary summary = {0};
    double squares = 0;
    for (int i = 0; i < ledger->count; i++) {
        const Result *r = &ledger->results[i];
        if (cell_order(r->cell) != cell_order(cell) ||
            (peer && !ledger_has(ledger, *peer, r->seed)))
            continue;
        double off = r->figures[figure] - summary.mean;
        summary.mean += off / ++summary.count;
        squares += off * (r->figures[figure] - summary.mean);
    }
    summary.deviation = summary.count > 1 ? sqrt(squares / (summary.count - 1)) : 0;
    return summary;
}
