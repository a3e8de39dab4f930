/* A network's figures, for people and for scripts. */
#pragma once

#include <jansson.h>

#include "transit/eval/score.h"

/* To standard output, with the reasons if the network is infeasible. */
void print_score(const Problem *problem, const Network *network, const Score *score);

/* A new object, to which a command may add keys. */
json_t *score_to_json(const Problem *problem, const Network *network, const Score *score);

/* To standard output, and to a file. Neither takes the object over. */
void print_json(const json_t *object);
bool write_json(const json_t *object, const char *path, Error *error);
