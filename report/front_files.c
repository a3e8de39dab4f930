#include "report/front_files.h"

#include <stdlib.h>

#include "base/file.h"
#include "base/memory.h"
#include "datasets/formats/route_file.h"
#include "report/plot.h"

const char *const FRONT_FILES[] = {"front.csv", "front.svg", "networks/0001.txt", NULL};

char *front_routes_file(int entry) {
    return format_text("networks/%04d.txt", entry + 1);
}

static char *routes_path(const char *folder, int entry) {
    char *name = front_routes_file(entry), *path = format_text("%s/%s", folder, name);
    free(name);
    return path;
}

static bool write_networks(const ParetoArchive *archive, const City *city, const char *title,
                           const char *folder, Error *error) {
    bool ok = true;
    for (int i = 0; ok && i < archive->count; i++) {
        char *path = routes_path(folder, i);
        ok = routes_write(&archive->entries[i].network, path, city, title, error);
        free(path);
    }
    return ok;
}

static void remove_networks_from(const char *folder, int first) {
    for (bool removed = true; removed; first++) {
        char *path = routes_path(folder, first);
        removed = remove(path) == 0;
        free(path);
    }
}

static bool write_table(const ParetoArchive *archive, const char *path, Error *error) {
    SafeFile file = {0};
    if (!file_begin(&file, path, error))
        return false;
    fputs("mean_trip_time,total_route_time,routes_file\n", file.stream);
    for (int i = 0; i < archive->count; i++) {
        const double *minutes = archive->entries[i].values.costs;
        char *name = front_routes_file(i);
        fprintf(file.stream, "%.10g,%.12g,%s\n", minutes[RIDER_COST], minutes[OPERATOR_COST], name);
        free(name);
    }
    return file_commit(&file, error);
}

static bool write_plot(const ParetoArchive *archive, const City *city, const char *name,
                       const char *path, Error *error) {
    PlotPoint *points = NEW(PlotPoint, archive->count);
    for (int i = 0; i < archive->count; i++) {
        const double *minutes = archive->entries[i].values.costs;
        points[i] = (PlotPoint){.x = minutes[OPERATOR_COST], .y = minutes[RIDER_COST]};
    }
    Series series = {city->demand_modelled ? "Networks, on modelled demand" : "Networks", 0,
                     archive->count, points};
    Plot plot = {"Total route time (min)", "Mean trip time (min)", 1, &(Panel){name, 1, &series}};
    bool ok = plot_write(&plot, path, error);
    free(points);
    return ok;
}

bool front_write(const ParetoArchive *archive, const City *city, const char *name,
                 const char *title, const char *folder, Error *error) {
    char *table = format_text("%s/%s", folder, FRONT_FILES[0]);
    char *plot = format_text("%s/%s", folder, FRONT_FILES[1]);
    bool ok = write_networks(archive, city, title, folder, error) &&
              write_table(archive, table, error) && write_plot(archive, city, name, plot, error);
    if (ok)
        remove_networks_from(folder, archive->count);
    free(table);
    free(plot);
    return ok;
}
