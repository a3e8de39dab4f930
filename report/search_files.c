#include "report/search_files.h"

#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/memory.h"
#include "datasets/formats/table.h"

/* For routes, and for a service. A front has the last two. */
enum { PROGRESS_WIDTH = 4, FRONT_WIDTH = 2, FRONT_BEGINS = PROGRESS_WIDTH - FRONT_WIDTH };
static const Column COLUMNS[2][PROGRESS_WIDTH] = {{{.names = "seconds"},
                                                   {.names = "cost"},
                                                   {.names = "mean_trip_time"},
                                                   {.names = "total_route_time"}},
                                                  {{.names = "seconds"},
                                                   {.names = "cost"},
                                                   {.names = "mean_perceived_time"},
                                                   {.names = "buses_in_service"}}};
static const double LARGEST = 1e15;

static bool read_row(Table *table, const Column *columns, int count, double *values, Error *error) {
    for (int c = 0; c < count; c++) {
        if (!table_number(table, c, columns[c].names, &values[c], error))
            return false;
        if (values[c] < 0 || values[c] > LARGEST)
            return table_fail(table, error, "%s must be from 0 to %g, not %g", columns[c].names,
                              LARGEST, values[c]);
    }
    return true;
}

/* Doubles the room whenever `count` reaches a power of two. */
static void *with_room(void *rows, int count, size_t size) {
    return count & (count - 1) ? rows : reallocate(rows, 2 * (size_t)count, size);
}

static bool write_rows(const Column *columns, const ProgressRow *rows, int count, const char *path,
                       Error *error) {
    SafeFile file = {0};
    if (!file_begin(&file, path, error))
        return false;
    for (int c = 0; c < PROGRESS_WIDTH; c++)
        fprintf(file.stream, "%s%c", columns[c].names, c + 1 < PROGRESS_WIDTH ? ',' : '\n');
    for (const ProgressRow *row = rows; row < rows + count; row++)
        fprintf(file.stream, "%.3f,%.10g,%.10g,%.12g\n", row->seconds, row->cost, row->trip_minutes,
                row->route_minutes);
    return file_commit(&file, error);
}

bool metrics_write(const json_t *object, const char *path, Error *error) {
    SafeFile file = {0};
    if (!file_begin(&file, path, error))
        return false;
    json_dumpf(object, file.stream, METRICS_STYLE);
    fputc('\n', file.stream);
    return file_commit(&file, error);
}

bool progress_write(const ProgressRow *rows, int count, const char *path, Error *error) {
    return write_rows(COLUMNS[false], rows, count, path, error);
}

bool service_progress_write(const ProgressRow *rows, int count, const char *path, Error *error) {
    return write_rows(COLUMNS[true], rows, count, path, error);
}

/* Either kind of row is a struct of doubles, in the order of its columns. */
typedef struct {
    const Column *columns;
    int width;
    bool rising; /* in its first column */
    int count;
    double *values;
} Figures;

static bool add_row(void *context, Table *table, Error *error) {
    Figures *figures = context;
    size_t width = (size_t)figures->width;
    figures->values = with_room(figures->values, figures->count, width * sizeof(double));
    double *row = figures->values + width * figures->count;
    if (!read_row(table, figures->columns, figures->width, row, error))
        return false;
    if (figures->rising && figures->count > 0 && *row < *(row - width))
        return table_fail(table, error, "%s must not be less than in the row before",
                          figures->columns->names);
    figures->count++;
    return true;
}

static bool read_figures(Figures *figures, const char *path, Error *error) {
    Table table;
    bool ok = table_open(&table, path, NULL, error) &&
              table_find_header(&table, figures->columns, figures->width, error) &&
              table_each(&table, add_row, figures, error);
    table_close(&table);
    return ok;
}

bool progress_read(ProgressRow **rows, int *count, const char *path, bool service, Error *error) {
    Figures figures = {COLUMNS[service], PROGRESS_WIDTH, .rising = true};
    bool ok = read_figures(&figures, path, error);
    *rows = (ProgressRow *)figures.values;
    *count = figures.count;
    return ok;
}

bool front_read(FrontRow **rows, int *count, const char *path, bool service, Error *error) {
    Figures figures = {COLUMNS[service] + FRONT_BEGINS, FRONT_WIDTH, .rising = false};
    bool ok = read_figures(&figures, path, error);
    *rows = (FrontRow *)figures.values;
    *count = figures.count;
    return ok;
}

static char *beside(const char *path, const char *name) {
    const char *slash = strrchr(path, '/');
    return format_text("%.*s%s", slash ? (int)(slash - path) + 1 : 0, path, name);
}

static bool has_columns(const char *path, const Column *columns, int count) {
    Table table;
    Error ignored;
    bool found = table_open(&table, path, NULL, &ignored) &&
                 table_find_header(&table, columns, count, &ignored);
    table_close(&table);
    return found;
}

static char *find_beside(const char *path, const char *name, const Column *columns, int count) {
    char *found = beside(path, name);
    if (file_check_target(found, &(Error){0}) && has_columns(found, columns, count))
        return found;
    free(found);
    return NULL;
}

static bool front_lists(const char *front_path, const char *network_path) {
    Table table;
    Error ignored; /* such a file is not known to be about this network */
    bool listed = false;
    bool ok =
        table_open(&table, front_path, NULL, &ignored) &&
        table_find_header(&table, &(Column){.names = "routes_file service_file"}, 1, &ignored);
    while (ok && !listed && table_next(&table, &ignored)) {
        char *path = beside(front_path, table_text(&table, 0));
        listed = is_same_file(path, network_path);
        free(path);
    }
    table_close(&table);
    return listed;
}

char *progress_find(const char *network_path, bool service) {
    return find_beside(network_path, "progress.csv", COLUMNS[service], PROGRESS_WIDTH);
}

char *front_find(const char *network_path, bool service) {
    char *path =
        find_beside(network_path, "front.csv", COLUMNS[service] + FRONT_BEGINS, FRONT_WIDTH);
    if (path)
        return path;
    path = find_beside(network_path, "../front.csv", COLUMNS[service] + FRONT_BEGINS, FRONT_WIDTH);
    if (path && front_lists(path, network_path))
        return path;
    free(path);
    return NULL;
}
