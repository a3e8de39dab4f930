/* The patterns that the user gave, sorted into those that never change and those that a search may
 * keep, retime or drop. The two directions of a line go together, as they share their buses. */
#pragma once

#include "evo/redesign/rules.h"
#include "transit/model/service.h"

/* A pattern, with its way back if that is another. */
typedef struct {
    int line;
    int count;
    const Pattern *patterns[2];
    bool today;    /* else it is only in the service to start from, and counts as new */
    bool in_start; /* with this headway, as Route.headway counts it: */
    uint8_t start_headway;
} Variant;

typedef struct {
    const char *name;
    int todays_variants;
    bool regular; /* one of those is */
} GivenLine;

/* It points into the services that it was made from. */
typedef struct {
    Service fixed;  /* rail and kept lines */
    int kept_lines; /* of buses */
    int line_count, variant_count;
    GivenLine *lines;
    Variant *variants;
    GivenRoute *routes; /* [variant_count] */
    Network stops;      /* which holds theirs */
} Catalogue;

/* Either service may be empty. Moves will work on `streets`. Free it even after a failure. */
bool catalogue_open(Catalogue *catalogue, const Service *today, const Service *start,
                    const City *city, const City *streets, const LineRules *rules, Error *error);
void catalogue_free(Catalogue *catalogue);

int count_bus_lines(const Service *service);

/* Not just a trip now and then. */
static inline bool is_regular(double headway, const LineRules *rules) {
    return headway <= 2 * rules->headways[rules->headway_count - 1];
}

/* Of a variant's pattern, when its route has that Route.headway. */
static inline double pattern_headway(const Pattern *pattern, const LineRules *rules, int headway) {
    return headway ? rules->headways[headway - 1] : pattern->headway;
}
