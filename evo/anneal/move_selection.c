#include "evo/anneal/move_selection.h"

double nominal_cost(const SearchParams *params, int move) {
    if (move == POLICY_MOVE)
        return params->moves.policy_cost;
    return operator_routes(move) == 2 ? params->moves.two_route_cost : 1;
}

static double own_share(const SearchParams *params, int move) {
    return params->moves.shares[move] *
           (move == POLICY_MOVE ? params->moves.policy_share : MOVES[move]->share);
}

static bool in_use(const MoveSelection *selection, int move) {
    return own_share(selection->params, move) > 0 &&
           (selection->with_policy || move != POLICY_MOVE);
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

double selection_visit_cost(const MoveSelection *selection) {
    return selection->params->moves.tries_a_visit * cost_of_a_try(selection, GAUGE_MOVE);
}

static void share_out(MoveSelection *selection) {
    const SearchParams *params = selection->params;
    double gains = 1e-300, shares = 0, by_gain = params->moves.share_by_gain;
    for (int move = 0; move < OPERATORS; move++) {
        gains += gain_rate(&selection->records[move]);
        shares += own_share(params, move);
    }
    for (int move = 0; move < OPERATORS; move++) {
        double share = by_gain * gain_rate(&selection->records[move]) / gains +
                       (1 - by_gain) * own_share(params, move) / shares;
        /* Pairs of routes are visited half as often. */
        double visit = selection_visit_cost(selection) * operator_routes(move);
        selection->rates[move] =
            in_use(selection, move) ? share * visit / cost_of_a_try(selection, move) : 0;
    }
}

MoveSelection selection_new(const SearchParams *params, bool with_policy) {
    MoveSelection selection = {.params = params, .with_policy = with_policy};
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
