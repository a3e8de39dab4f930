#include "report/search_files.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/file.h"
#include "base/memory.h"
#include "datasets/formats/table.h"

static const Column PROGRESS_COLUMNS[] = {{.names = "seconds"},
                                          {.names = "cost"},
                                          {.names = "mean_trip_time"},
                                          {.names = "total_route_time"}};
static const Column FRONT_COLUMNS[] = {{.names = "mean_trip_time"}, {.names = "total_route_time"}};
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

bool progress_write(const ProgressRow *rows, int count, const char *path, Error *error) {
    SafeFile file = {0};
    if (!file_begin(&file, path, error))
        return false;
    fputs("seconds,cost,mean_trip_time,total_route_time\n", file.stream);
    for (const ProgressRow *row = rows; row < rows + count; row++)
        fprintf(file.stream, "%.3f,%.10g,%.10g,%.12g\n", row->seconds, row->cost, row->trip_minutes,
                row->route_minutes);
    return file_commit(&file, error);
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

bool progress_read(ProgressRow **rows, int *count, const char *path, Error *error) {
    Figures figures = {PROGRESS_COLUMNS, COUNT_OF(PROGRESS_COLUMNS), .rising = true};
    bool ok = read_figures(&figures, path, error);
    *rows = (ProgressRow *)figures.values;
    *count = figures.count;
    return ok;
}

bool front_read(FrontRow **rows, int *count, const char *path, Error *error) {
    Figures figures = {FRONT_COLUMNS, COUNT_OF(FRONT_COLUMNS), .rising = false};
    bool ok = read_figures(&figures, path, error);
    *rows = (FrontRow *)figures.values;
    *count = figures.count;
    return ok;
}

static char *beside(const char *path, const char *name) {
    const char *slash = strrchr(path, '/');
    return format_text("%.*s%s", slash ? (int)(slash - path) + 1 : 0, path, name);
}

static char *find_beside(const char *path, const char *name) {
    char *found = beside(path, name);
    if (file_exists(found))
        return found;
    free(found);
    return NULL;
}

static bool same_file(const char *a, const char *b) {
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

static bool front_lists(const char *front_path, const char *routes_path) {
    Table table;
    Error ignored; /* such a file is not known to be about these routes */
    bool listed = false;
    bool ok = table_open(&table, front_path, NULL, &ignored) &&
              table_find_header(&table, &(Column){.names = "routes_file"}, 1, &ignored);
    while (ok && !listed && table_next(&table, &ignored)) {
        char *path = beside(front_path, table_text(&table, 0));
        listed = same_file(path, routes_path);
        free(path);
    }
    table_close(&table);
    return listed;
}

char *progress_find(const char *routes_path) {
    return find_beside(routes_path, "progress.csv");
}

char *front_find(const char *routes_path) {
    char *path = find_beside(routes_path, "front.csv");
    if (path)
        return path;
    path = find_beside(routes_path, "../front.csv");
    if (path && front_lists(path, routes_path))
        return path;
    free(path);
    return NULL;
}
