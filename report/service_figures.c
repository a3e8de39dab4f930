#include "report/service_figures.h"

#include <stdlib.h>

#include "base/memory.h"

json_t *door_to_door_figures(const Service *service, const ServiceScore *score) {
    int *line_of = NEW(int, service->count), lines = service_number_lines(service, line_of);
    free(line_of);
    return json_pack("{sf sf sf sf sf sf sf sf sI si si}", "mean_perceived_time", score->perceived,
                     "mean_journey_time", score->journey, "mean_ride_time", score->ride,
                     "mean_wait_time", score->wait, "mean_walk_time", score->walk, "mean_transfers",
                     score->transfers, "unserved_percent", score->unserved_percent,
                     "buses_in_service", score->buses, "whole_buses",
                     (json_int_t)score->whole_buses, "line_count", lines, "pattern_count",
                     service->count);
}
