/* When a service's vehicles set out. Headways are given, so only each direction's offset is free.
 */
#pragma once

#include "transit/eval/journey_model.h"
#include "transit/model/service.h"

/* From the start of the day to a pattern's first departure out, and back; below its headway. */
typedef struct {
    int seconds[2];
} Offsets;

/* [patterns], to be freed: offsets that make riders wait little, by spacing the lines that they
 * choose among and by timing their connections. A two-way bus pattern can be run with its whole
 * buses, each resting for the layover. The same input gives the same offsets. */
Offsets *timetable_offsets(const City *city, const Service *service, Perception perception,
                           double layover_minutes);
