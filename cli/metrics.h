/* The figures of a network or a service, for people and for scripts. */
#pragma once

#include <jansson.h>

#include "transit/eval/score.h"

static inline double figure(const json_t *object, const char *key) {
    return json_number_value(json_object_get(object, key));
}

static inline bool is_set(const json_t *object, const char *key) {
    return json_is_true(json_object_get(object, key));
}

/* In the figures of a network, `max_stops` becomes --max-stops. */
void show_violations_with_flags(json_t *figures);

/* network_figures after that: a new object, to which a command may add keys. */
json_t *score_to_json(const Problem *problem, const Network *network, const Score *score);

/* To standard output, with the reasons if the network is infeasible. */
void print_score(const Problem *problem, const Network *network, const Score *score);
void print_network_figures(const json_t *figures);

/* Those of service_figures, with a column for today's before them unless that is NULL. */
void print_service_figures(const json_t *figures, const json_t *today);

/* A line that says so. */
void print_if_modelled(const json_t *figures);

/* To standard output. It does not take the object over. */
void print_json(const json_t *object);
