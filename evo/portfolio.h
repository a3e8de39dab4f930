/* The moves of annealing, and how time is shared among them: by what each has lately gained. */
#pragma once

#include "evo/mutator.h"

typedef enum {
    ONE_ROUTE,
    TWO_ROUTES,
    BY_POLICY, /* one route, rebuilt in view of all the others */
} Scope;

typedef struct {
    const char *name;
    Mutator *mutate;
    Scope scope;
    double least_share;  /* of the time, relative to the others' */
    double nominal_cost; /* stands in for seconds when a run must be repeatable */
} Move;

enum { MOVE_COUNT = 11, GAUGE_MOVE = 0 }; /* the gauge's rises set the scale of temperature */
extern const Move MOVES[MOVE_COUNT];

/* Each fades, so that the recent past counts most. */
typedef struct {
    double tries, cost, gain;
} Account;

typedef struct {
    bool with_policy;
    Account accounts[MOVE_COUNT];
    double rates[MOVE_COUNT], credits[MOVE_COUNT]; /* tries at each visit, and those due */
    int visits;
} Portfolio;

Portfolio portfolio_new(bool with_policy);

/* How often to try the move at this visit to a route, or to two. */
int portfolio_take(Portfolio *portfolio, int move);
void portfolio_record(Portfolio *portfolio, int move, Account account);

/* Call after each visit. */
void portfolio_review(Portfolio *portfolio);
