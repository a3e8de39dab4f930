/* What a redesigned service must keep to. docs/redesign.md has the meaning of each rule. */
#pragma once

#include "evo/moves/lines.h"
#include "transit/eval/journey_model.h"

typedef struct {
    Stop stop;
    double departures; /* an hour */
} Requirement;

typedef struct {
    Stop a, b;
} StopPair;

typedef struct {
    Perception perception;
    double layover;
    int headway_count;
    double headways[MAX_HEADWAYS]; /* minutes, rising */
    bool whole_buses;

    Limits limits;                             /* bus lines, and the stops of new ones; 0 is free */
    double min_line_minutes, max_line_minutes; /* of new lines */
    double max_detour;                         /* minutes, as line_detour has it; may be INFINITY */
    double bus_capacity, demand_hours;         /* no limit if the capacity is 0 */
    double max_walk, max_loss;                 /* minutes; the loss may be INFINITY */
    int most_changes;                          /* below 0 for no limit */
    bool guessed_links;

    int keep_count, requirement_count, avoided_count;
    const char *const *keep; /* names of lines */
    const Requirement *requirements;
    const StopPair *avoided;
} LineRules;

typedef enum {
    /* A network alone shows whether it keeps these. */
    RULE_WALK,
    RULE_DEPARTURES,
    RULE_LINE_MINUTES,
    RULE_LINE_STOPS,
    RULE_DETOUR,
    RULE_LINE_COUNT,
    RULE_CHANGES,
    RULE_LINKS,
    RULE_VARIANTS, /* no given pattern runs twice, and no line is cut down to its odd trips */
    /* These are dearer to check, and most need its riders' journeys. */
    RULE_CONNECTED,
    RULE_JOURNEYS,
    RULE_LOSS,
    RULE_CAPACITY,
    RULES
} Rule;

/* For each rule, a count that is 0 if it is kept, and that falls as a service comes nearer to it.
 */
typedef struct {
    int counts[RULES];
} Violations;

/* What a line of so many minutes takes beyond twice the shortest drive between its ends. Without
 * a limit on it, a search joins lines into horseshoes and open rings, which save a few transfers.
 */
static inline double line_detour(const City *city, const Route *route, double minutes) {
    return minutes -
           2 * to_minutes(
                   city->drive[city_at(city, route->stops[0], route->stops[route->length - 1])]);
}

static inline int violations_sum(const Violations *violations) {
    int sum = 0;
    for (Rule rule = 0; rule < RULES; rule++)
        sum += violations->counts[rule];
    return sum;
}
