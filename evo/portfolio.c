#include "evo/portfolio.h"

enum { TRIES_A_VISIT = 64, VISITS_A_REVIEW = 16 };
static const double SHARE_BY_GAIN = 0.7, FADE = 0.99;

const Move MOVES[MOVE_COUNT] = {
    {"ends", mutate_ends, ONE_ROUTE, 2, 1},
    {"insert", mutate_insert, ONE_ROUTE, 1, 1},
    {"drop", mutate_drop, ONE_ROUTE, 1, 1},
    {"replace", mutate_replace, ONE_ROUTE, 1, 1},
    {"detour", mutate_detour, ONE_ROUTE, 1, 1},
    {"reverse", mutate_reverse, ONE_ROUTE, 1, 1},
    {"redirect", mutate_redirect, ONE_ROUTE, 1, 1},
    {"cross", mutate_cross, TWO_ROUTES, 4, 3},
    {"hand over", mutate_hand_over, TWO_ROUTES, 0.5, 3},
    {"imitate", mutate_imitate, TWO_ROUTES, 0.5, 3},
    {"rebuild", NULL, BY_POLICY, 0.4, 100},
};

static bool in_use(const Portfolio *portfolio, int move) {
    return portfolio->with_policy || MOVES[move].scope != BY_POLICY;
}

static double gain_rate(const Account *account) {
    return account->cost > 0 ? account->gain / account->cost : 0;
}

/* A move that has not been timed yet is priced by the gauge. */
static double cost_of_a_try(const Portfolio *portfolio, int move) {
    const Account *account = &portfolio->accounts[move];
    if (account->cost > 0)
        return account->cost / account->tries;
    return MOVES[move].nominal_cost *
           (move == GAUGE_MOVE ? 1 : cost_of_a_try(portfolio, GAUGE_MOVE));
}

static void share_out(Portfolio *portfolio) {
    double gains = 1e-300, floors = 0;
    for (int move = 0; move < MOVE_COUNT; move++) {
        gains += gain_rate(&portfolio->accounts[move]);
        floors += MOVES[move].least_share;
    }
    for (int move = 0; move < MOVE_COUNT; move++) {
        double share = SHARE_BY_GAIN * gain_rate(&portfolio->accounts[move]) / gains +
                       (1 - SHARE_BY_GAIN) * MOVES[move].least_share / floors;
        double visit = TRIES_A_VISIT * cost_of_a_try(portfolio, GAUGE_MOVE);
        visit *= MOVES[move].scope == TWO_ROUTES ? 2 : 1; /* pairs are visited half as often */
        portfolio->rates[move] =
            in_use(portfolio, move) ? share * visit / cost_of_a_try(portfolio, move) : 0;
    }
}

Portfolio portfolio_new(bool with_policy) {
    Portfolio portfolio = {.with_policy = with_policy};
    share_out(&portfolio);
    return portfolio;
}

int portfolio_take(Portfolio *portfolio, int move) {
    int tries = (int)(portfolio->credits[move] += portfolio->rates[move]);
    portfolio->credits[move] -= tries;
    return tries;
}

void portfolio_record(Portfolio *portfolio, int move, Account account) {
    Account *total = &portfolio->accounts[move];
    *total = (Account){total->tries + account.tries, total->cost + account.cost,
                       total->gain + account.gain};
}

void portfolio_review(Portfolio *portfolio) {
    if (++portfolio->visits < VISITS_A_REVIEW)
        return;
    portfolio->visits = 0;
    share_out(portfolio);
    for (Account *account = portfolio->accounts; account < portfolio->accounts + MOVE_COUNT;
         account++)
        if (account->tries > 2) /* or a rare move would forget even its cost */
            *account = (Account){FADE * account->tries, FADE * account->cost, FADE * account->gain};
}
