#include "report/front_files.h"

#include <stdlib.h>

#include "base/file.h"
#include "base/memory.h"
#include "report/plot.h"

const FrontForm NETWORK_FRONT = {{"mean_trip_time", "total_route_time", "routes_file"},
                                 "networks",
                                 "txt",
                                 "Networks",
                                 {"Mean trip time (min)", "Total route time (min)"},
                                 {"front.csv", "front.svg", "networks/0001.txt", NULL}};

const FrontForm SERVICE_FRONT = {{"mean_perceived_time", "buses_in_service", "service_file"},
                                 "services",
                                 "csv",
                                 "Services",
                                 {"Mean perceived time (min)", "Buses in service"},
                                 {"front.csv", "front.svg", "services/0001.csv", NULL}};

char *front_entry_file(const FrontForm *form, int entry) {
    return format_text("%s/%04d.%s", form->folder, entry + 1, form->ending);
}

static char *entry_path(const FrontForm *form, const char *folder, int entry) {
    char *name = front_entry_file(form, entry), *path = format_text("%s/%s", folder, name);
    free(name);
    return path;
}

static bool write_entries(const ParetoArchive *front, const FrontForm *form, NetworkWriter writer,
                          const char *folder, Error *error) {
    bool ok = true;
    for (int i = 0; ok && i < front->count; i++) {
        char *path = entry_path(form, folder, i);
        ok = writer.write(writer.context, &front->entries[i].network, path, error);
        free(path);
    }
    return ok;
}

void front_list_entries(Listing *names, const FrontForm *form, const char *folder) {
    bool found = true;
    for (int entry = 0; found; entry++) {
        char *name = front_entry_file(form, entry), *path = entry_path(form, folder, entry);
        found = file_exists(path);
        if (found)
            listing_add(names, name);
        free(name);
        free(path);
    }
}

static bool write_table(const ParetoArchive *front, const FrontForm *form, const char *path,
                        Error *error) {
    SafeFile file = {0};
    if (!file_begin(&file, path, error))
        return false;
    fprintf(file.stream, "%s,%s,%s\n", form->columns[0], form->columns[1], form->columns[2]);
    for (int i = 0; i < front->count; i++) {
        const double *costs = front->entries[i].values.costs;
        char *name = front_entry_file(form, i);
        fprintf(file.stream, "%.10g,%.12g,%s\n", costs[RIDER_COST], costs[OPERATOR_COST], name);
        free(name);
    }
    return file_commit(&file, error);
}

static bool write_plot(const ParetoArchive *front, const FrontForm *form, const City *city,
                       const char *name, const char *path, Error *error) {
    PlotPoint *points = NEW(PlotPoint, front->count);
    for (int i = 0; i < front->count; i++) {
        const double *costs = front->entries[i].values.costs;
        points[i] = (PlotPoint){.x = costs[OPERATOR_COST], .y = costs[RIDER_COST]};
    }
    char *label =
        format_text("%s%s", form->entries, city->demand_modelled ? ", on modelled demand" : "");
    Series series = {label, 0, front->count, points};
    Plot plot = {form->axes[OPERATOR_COST], form->axes[RIDER_COST], 1, &(Panel){name, 1, &series}};
    bool ok = plot_write(&plot, path, error);
    free(points);
    free(label);
    return ok;
}

bool front_write(const ParetoArchive *front, const FrontForm *form, NetworkWriter writer,
                 const City *city, const char *name, const char *folder, Error *error) {
    char *table = format_text("%s/%s", folder, form->files[0]);
    char *plot = format_text("%s/%s", folder, form->files[1]);
    bool ok = write_entries(front, form, writer, folder, error) &&
              write_table(front, form, table, error) &&
              write_plot(front, form, city, name, plot, error);
    free(table);
    free(plot);
    return ok;
}
