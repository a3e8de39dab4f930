/* Adaptive operator selection: time is shared among the moves by what each has lately gained. */
#pragma once

#include "evo/anneal/params.h"

enum { GAUGE_MOVE = 0 }; /* its rises set the scale of temperature, and its cost that of a visit */

/* Cost is in seconds, or in nominal costs if the search is repeatable. */
typedef struct {
    double tries, cost, gain;
} MoveRecord;

typedef struct {
    const SearchParams *params;
    bool with_policy, with_headways;
    MoveRecord records[OPERATORS]; /* each fades, so that the recent past counts most */
    double rates[OPERATORS], credits[OPERATORS]; /* tries at each visit, and those due */
    double try_costs[OPERATORS];                 /* on which the rates rest */
    int visits;
} MoveSelection;

MoveSelection selection_new(const SearchParams *params, const MoveSpace *space, bool with_policy);

static inline int operator_routes(int move) {
    return move == POLICY_MOVE ? 1 : move_routes(MOVES[move]);
}

/* Of judging one of the move's trials. */
double nominal_cost(const SearchParams *params, int move);

/* How often to try the move at this visit. */
int selection_take(MoveSelection *selection, int move);
void selection_record(MoveSelection *selection, int move, MoveRecord record);

/* Call after each visit. */
void selection_review(MoveSelection *selection);
