/* Annealing chains that run side by side, and meet now and then to pool what they have found. */
#pragma once

#include "evo/chain.h"
#include "evo/islands.h"

enum { MANY_ROUTES = 24 }; /* from which chains do best to split the routes between them */

typedef struct {
    int chains;     /* 0 suits the threads, or a repeatable run */
    int iterations; /* sweeps of each chain, which makes the run repeatable; else 0 */
    bool allow_duplicates;
    const Network *start; /* optional */
    Rng rng;
} TeamSettings;

typedef struct {
    Setting setting;
    int count, threads;
    Chain **chains;
    Rng rng;
    double began, budget; /* in the unit of a Span */
    double spent;         /* of a repeatable run's */
    double sweeps_in_budget;
    Islands islands;

    Outcome initial; /* of the first chain's first network */
    Goal goal;
    Solution best; /* for that goal, and exact */
    Standing best_standing;
    Standing estimate; /* a chain's, of the same network */
    double scoring_seconds, scored_at;
} Team;

/* Without iterations the team has until the watch's deadline. It must not move. Close it even if
 * this fails. */
bool team_open(Team *team, const Planner *planner, TeamSettings settings, Goal goal, Error *error);
void team_close(Team *team);

/* The next so much of the budget, or what is left of it. */
Span team_take_span(Team *team, double share);
double team_share_left(const Team *team);

/* Anneals from the network that each chain holds. In evo/rounds.c. */
void team_run(Team *team, Stage stage, double share);

/* Gives every chain the team's best network. */
void team_return_to_best(Team *team);

/* Scores the best that a chain has found, if that is new, and tells the watch. Scoring is put off
 * if it has lately taken too much time, unless this is its last chance. */
void team_review(Team *team, bool last_chance);

/* Meets the other islands if that is due, with so much of the last span still to run. Returns
 * whether one of their networks has become the team's best. */
bool team_meet(Team *team, double span_left);

/* Ends the search with the best network of all islands. */
void team_part(Team *team);

/* Makes that network the best so far, for a new goal. */
void team_aim(Team *team, Goal goal, const Network *network);

void team_tell(const Team *team, const char *measure, double value);
long team_tried(const Team *team);
bool team_check(const Team *team, Error *error);

/* Fails, as bad input, if all that is wrong with the best network is a route that comes twice. */
bool check_distinct(const Team *team, Error *error);
