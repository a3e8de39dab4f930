#include "cli/front_output.h"

#include <stdlib.h>

#include "cli/messages.h"
#include "cli/metrics.h"

enum { ROWS_SHOWN = 20 };

static void print_as_json(const Destination *destination, const ParetoArchive *front,
                          json_t *object) {
    const char *const *columns = destination->front->columns;
    json_t *points = json_array();
    for (int i = 0; i < front->count; i++) {
        const double *costs = front->entries[i].values.costs;
        char *name = front_entry_file(destination->front, i);
        json_array_append_new(points, json_pack("{s:f, s:f, s:s*}", columns[0], costs[RIDER_COST],
                                                columns[1], costs[OPERATOR_COST], columns[2],
                                                destination->folder ? name : NULL));
        free(name);
    }
    json_object_update_new(object, json_pack("{s:b, s:b, s:o}", "feasible", front->count > 0,
                                             "demand_modelled", destination->city->demand_modelled,
                                             "front", points));
    print_json(object);
}

static void print_table(const Destination *destination, const ParetoArchive *front) {
    const FrontForm *form = destination->front;
    int count = front->count, shown = min_int(count, ROWS_SHOWN);
    printf("%26s %24s\n", form->axes[RIDER_COST], form->axes[OPERATOR_COST]);
    for (int row = 0; row < shown; row++) {
        int i = shown > 1 ? row * (count - 1) / (shown - 1) : 0;
        const double *costs = front->entries[i].values.costs;
        char *name = front_entry_file(form, i);
        printf("%26.4f %24.4f%s%s\n", costs[RIDER_COST], costs[OPERATOR_COST],
               destination->folder ? "  " : "", destination->folder ? name : "");
        free(name);
    }
    printf("\n%d of the front's %d %s.%s\n", shown, count, form->folder,
           destination->folder ? "" : " --out writes them all.");
    if (destination->city->demand_modelled)
        puts("The demand is modelled, not counted, so trip times are estimates.");
}

Status deliver_front(const Destination *destination, const ParetoArchive *front, json_t *json,
                     Error *error) {
    if (json)
        print_as_json(destination, front, json);
    if (!front->count)
        return STATUS_INFEASIBLE;
    if (!json)
        print_table(destination, front);
    Notes notes = {0};
    bool ok = destination_write_front(destination, front, &notes, error);
    print_notes(&notes);
    return ok ? STATUS_DONE : status_of(error);
}
