/* Everything that tunes annealing. params.c has the defaults, and schedule.h turns them into
 * decisions for one search.
 *
 * A *share* is of the search's budget. A *sweep* is one visit to every route. *Heat* is temperature
 * as a share of the median rise in cost that a small move brings, and so has no unit. */
#pragma once

#include "evo/goal.h"
#include "evo/moves/move.h"

/* The moves of moves/list.h, and then the policy's. */
enum { POLICY_MOVE = MOVE_COUNT, OPERATORS };

typedef struct {
    struct {
        int large_city;  /* stops, above which evaluating riders leaves a search short of sweeps */
        int small_city;  /* stops, up to which many unlike networks have the least operator cost */
        int rule_city;   /* stops, from which a first network by the unlearned rule pays */
        int many_routes; /* from which luck averages out, and chains split the routes */
    } size;

    struct {
        double pairs_a_second;              /* the default limit is stops squared over this, */
        double least_seconds, most_seconds; /* within these, */
        double front_factor;                /* and so many times that for a front */
        double finishing_seconds_a_pair;    /* kept for scoring and writing the result, */
        double most_finishing_share;        /* up to this share */
        double scoring_share;               /* for exact scores of new best networks */
    } time;

    /* On a large city the built-in policy starts ahead of the rule, which in `plan` catches up. */
    struct {
        double seconds_a_stop; /* up to which the policy pays, */
        int sweeps;            /* or so many in a repeatable search */
        int most_stops;        /* above which the rule's network, trimmed, is the better start */
    } policy;

    struct {
        int paths_a_route;           /* random shortest paths that compete to be each route */
        double policy_share;         /* in which the policy must build each chain's network, */
        double shared_policy_share;  /* or one for all chains, */
        double trimmed_policy_share; /* or one that is going to be trimmed */
        double share_to_judge_pace;  /* of that, after which a slow policy gives way */
        double repair_share;         /* at most, for removing violations, */
        int repair_sweeps;           /* or so many sweeps in a repeatable search */
        int sweeps_before_stirring;  /* without a repair, after which other moves are taken too */
        double trimming_share;       /* for annealing the operator cost alone; 0 for none, */
        int trimming_sweeps;         /* or so many sweeps an iteration in a repeatable search */
        double longest_infeasible;   /* share of that, after which it allows no more violations */
        double most_trimmed_alpha;   /* above it, riders would want too much put back */
        double warm_up_share;        /* by which the median rise and the pace are measured, */
        int warm_up_sweeps;          /* in at most so many sweeps */
        double warm_up_heat;
    } initial;

    struct {
        double first_heat, last_heat;
        double sweeps_for_full_heat;            /* a shorter cooling starts cooler, */
        double full_heat_sweeps_a_stop;         /* unless it has so many for each stop */
        double slow_first_heat, slow_last_heat; /* for one cooling of more than a cycle's sweeps */
        double cycle_sweeps;                    /* at most, in each of several coolings, */
        double cycle_sweeps_a_pair;             /* and at most so many times the stops squared */
        double quenched_heat;                   /* at the end of polishing */
        double polishing_share, capped_polishing_share;
        double ample_sweeps; /* over all chains and for each route squared, that are much time */
        double within_cap_share; /* for coolings that never pass the cap, if there is much time */
        int within_cap_cycles;
        double tie_share, small_city_tie_share; /* for riders, if only the operator counts */
        double first_rise_step, last_rise_step; /* factors by which a sample moves the median */
    } cooling;

    struct {
        double agility;              /* e-folds that a price could move in one stage */
        double largest_step_a_sweep; /* in e-folds, of the cap's price */
        double first_price; /* of the capped measure, over the ratio of the two measures, */
        double price_range; /* from which it stays within this factor */
        double cap_softness[MEASURES]; /* the excess, in routes' worth, that moves it fastest */
        double damping;                /* its instant response to an excess; more acts as heat */
        double infeasible_share;       /* of the time, that the price of a violation aims for */
        double least_violation_step;   /* in e-folds, of that price at each visit */
    } penalties;

    struct {
        double shares[OPERATORS]; /* times each one's own; 0 leaves it out */
        double share_by_gain;     /* of the time, that goes to moves by their recent gain */
        double fade;              /* of a move's record, at each review */
        int tries_a_visit;        /* of the first move, if it had a whole visit to itself */
        int visits_a_review;
        double policy_share; /* as Move.share */
        /* A repeatable search prices moves by these, where judging one route costs 1. */
        double proposal_cost, two_route_cost, policy_cost;
    } moves;

    struct {
        int least_stops;     /* from which evaluation is dear enough for a visit to do without it */
        int rounds;          /* of moves in such a visit, each with an ordinary visit's tries */
        double least_chance; /* of a visit to a line; one of the mean size or more always gets it */
        double pair_share;   /* of the visits to two routes that are still made, by evaluation */
        double scale;        /* of an estimated change in the rider cost, as true ones are larger */
        int least_sampled;   /* destinations, from which rough estimates are of a sample, */
        int sample;          /* of so many, */
        double rough_share;  /* for this share of a cooling */
    } estimates;

    struct {
        int samples;        /* whole services that are built to start from, at most, */
        double share;       /* and the share after which no more are begun */
        int headway_rounds; /* evaluations in which each one's buses are shared out */
        double temperature; /* that divides the logits of their choices */
    } first_service;

    struct {
        int repeatable_count;         /* chains, unless the caller says */
        double most_bytes;            /* for all chains' evaluators */
        bool split_routes;            /* chains may each work on their own routes of one network */
        double sweeps_to_work_apart;  /* with fewer, they do so even with few routes */
        int meetings;                 /* in a stage, of chains that work apart, */
        double longest_round_seconds; /* and at least this often */
    } chains;

    struct {
        double least_sweeps; /* as cooling.ample_sweeps; INFINITY for never */
        double founders_share;
        double child_sweeps_a_route;         /* with fewer, a child seldom outgrows a parent */
        double coolest_child, hottest_child; /* shares of the first heat */
        double generations_a_stop;           /* that a population needs to converge */
        double largest_population, last_population;
    } memetic;

    struct {
        double quickest_share, cheapest_share; /* for the front's two ends */
        double finishing_share;                /* for scoring and writing its networks, */
        double seconds_to_write;               /* each of which takes so long to write */
        double fewest_points, most_points;
        double round_sweeps, fewest_rounds, most_rounds; /* of annealing between the ends */
        double warm_start;                               /* share of the first heat, for those */
    } front;
} SearchParams;

SearchParams default_search_params(void);

/* For lines with headways, whose moves take far longer to judge. */
SearchParams service_search_params(void);
