#include "cli/front_output.h"

#include <stdlib.h>

#include "api/titles.h"
#include "cli/metrics.h"

enum { ROWS_SHOWN = 20 };

static void print_as_json(const FrontOutput *output, json_t *object) {
    const char *const *columns = output->form->columns;
    json_t *points = json_array();
    for (int i = 0; i < output->front->count; i++) {
        const double *costs = output->front->entries[i].values.costs;
        char *name = front_entry_file(output->form, i);
        json_array_append_new(points, json_pack("{s:f, s:f, s:s*}", columns[0], costs[RIDER_COST],
                                                columns[1], costs[OPERATOR_COST], columns[2],
                                                output->out ? name : NULL));
        free(name);
    }
    json_object_update_new(object, json_pack("{s:b, s:b, s:o}", "feasible",
                                             output->front->count > 0, "demand_modelled",
                                             output->city->demand_modelled, "front", points));
    print_json(object);
}

static void print_table(const FrontOutput *output) {
    const FrontForm *form = output->form;
    int count = output->front->count, shown = min_int(count, ROWS_SHOWN);
    printf("%26s %24s\n", form->axes[RIDER_COST], form->axes[OPERATOR_COST]);
    for (int row = 0; row < shown; row++) {
        int i = shown > 1 ? row * (count - 1) / (shown - 1) : 0;
        const double *costs = output->front->entries[i].values.costs;
        char *name = front_entry_file(form, i);
        printf("%26.4f %24.4f%s%s\n", costs[RIDER_COST], costs[OPERATOR_COST],
               output->out ? "  " : "", output->out ? name : "");
        free(name);
    }
    printf("\n%d of the front's %d %s.%s\n", shown, count, form->folder,
           output->out ? "" : " --out writes them all.");
    if (output->city->demand_modelled)
        puts("The demand is modelled, not counted, so trip times are estimates.");
}

Status deliver_front(const FrontOutput *output, json_t *json, Error *error) {
    if (json)
        print_as_json(output, json);
    if (!output->front->count)
        return STATUS_INFEASIBLE;
    if (!json)
        print_table(output);
    char *name = city_title(output->city_path);
    bool ok = !output->out || front_write(output->front, output->form, output->writer, output->city,
                                          name, output->out, error);
    free(name);
    return ok ? STATUS_DONE : status_of(error);
}
