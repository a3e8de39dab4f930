#include "evo/anneal/move_selection.h"

double nominal_cost(const SearchParams *params, int move) {
    if (move == POLICY_MOVE)
        return params->moves.policy_cost;
    return operator_routes(move) == 2 ? params->moves.two_route_cost : 1;
}

static double own_share(const MoveSelection *selection, int move) {
    const SearchParams *params = selection->params;
    if (move == POLICY_MOVE)
        return params->moves.shares[move] * params->moves.policy_share;
    bool applies = selection->with_headways || !move_needs_headways(MOVES[move]);
    return applies ? params->moves.shares[move] * MOVES[move]->share : 0;
}

static bool in_use(const MoveSelection *selection, int move) {
    return own_share(selection, move) > 0 && (selection->with_policy || move != POLICY_MOVE);
}

static double gain_rate(const MoveRecord *record) {
    return record->cost > 0 ? record->gain / record->cost : 0;
}

/* A move that has not been timed yet is priced by the gauge. */
static double cost_of_a_try(const MoveSelection *selection, int move) {
    const MoveRecord *record = &selection->records[move];
    if (record->cost > 0)
        return record->cost / record->tries;
    return nominal_cost(selection->params, move) *
           (move == GAUGE_MOVE ? 1 : cost_of_a_try(selection, GAUGE_MOVE));
}

static void share_out(MoveSelection *selection) {
    const SearchParams *params = selection->params;
    double gains = 1e-300, shares = 0, by_gain = params->moves.share_by_gain;
    for (int move = 0; move < OPERATORS; move++) {
        gains += gain_rate(&selection->records[move]);
        shares += own_share(selection, move);
    }
    for (int move = 0; move < OPERATORS; move++) {
        double share = by_gain * gain_rate(&selection->records[move]) / gains +
                       (1 - by_gain) * own_share(selection, move) / shares;
        /* Pairs of routes are visited half as often. */
        double visit = params->moves.tries_a_visit * cost_of_a_try(selection, GAUGE_MOVE) *
                       operator_routes(move);
        selection->try_costs[move] = cost_of_a_try(selection, move);
        selection->rates[move] =
            in_use(selection, move) ? share * visit / selection->try_costs[move] : 0;
    }
}

MoveSelection selection_new(const SearchParams *params, const MoveSpace *space, bool with_policy) {
    MoveSelection selection = {
        .params = params, .with_policy = with_policy, .with_headways = space->lines != NULL};
    share_out(&selection);
    return selection;
}

int selection_take(MoveSelection *selection, int move) {
    double due = fmin(selection->credits[move] + selection->rates[move], INT32_MAX);
    int tries = (int)due;
    selection->credits[move] = due - tries;
    return tries;
}

void selection_record(MoveSelection *selection, int move, MoveRecord record) {
    MoveRecord *total = &selection->records[move];
    *total = (MoveRecord){total->tries + record.tries, total->cost + record.cost,
                          total->gain + record.gain};
}

void selection_review(MoveSelection *selection) {
    if (++selection->visits < selection->params->moves.visits_a_review)
        return;
    selection->visits = 0;
    share_out(selection);
    double fade = selection->params->moves.fade;
    for (MoveRecord *record = selection->records; record < selection->records + OPERATORS; record++)
        if (record->tries > 2) /* or a rare move would forget even its cost */
            *record = (MoveRecord){fade * record->tries, fade * record->cost, fade * record->gain};
}
