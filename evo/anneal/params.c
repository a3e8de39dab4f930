#include "evo/anneal/params.h"

#include <limits.h>
#include <math.h>

SearchParams default_search_params(void) {
    SearchParams params = {
        .size = {.large_city = 256, .small_city = 40, .rule_city = 150, .many_routes = 24},
        .time = {.pairs_a_second = 270,
                 .least_seconds = 3,
                 .most_seconds = 300,
                 .front_factor = 3,
                 .finishing_seconds_a_pair = 1e-7,
                 .most_finishing_share = 0.25,
                 .scoring_share = 0.03},
        .policy = {.seconds_a_stop = 0.01, .sweeps = 20, .most_stops = 4000},
        .initial = {.paths_a_route = 64,
                    .policy_share = 0.3,
                    .shared_policy_share = 0.7,
                    .trimmed_policy_share = 0.15,
                    .share_to_judge_pace = 0.15,
                    .repair_share = 0.3,
                    .repair_sweeps = 2000,
                    .sweeps_before_stirring = 16,
                    .trimming_share = 0.15,
                    .trimming_sweeps = 8,
                    .longest_infeasible = 0.2,
                    .most_trimmed_alpha = 0.9,
                    .warm_up_share = 0.06,
                    .warm_up_sweeps = 3,
                    .warm_up_heat = 1e-3},
        .cooling = {.first_heat = 0.5,
                    .last_heat = 0.03,
                    .sweeps_for_full_heat = 400,
                    .full_heat_sweeps_a_stop = 3,
                    .slow_first_heat = 0.27,
                    .slow_last_heat = 0.045,
                    .cycle_sweeps = 1e4,
                    .cycle_sweeps_a_pair = 2,
                    .ample_sweeps = 15,
                    .quenched_heat = 0.005,
                    .polishing_share = 0.02,
                    .capped_polishing_share = 0.1,
                    .within_cap_share = 0.3,
                    .within_cap_cycles = 4,
                    .tie_share = 0.04,
                    .small_city_tie_share = 0.6,
                    .first_rise_step = 1.2,
                    .last_rise_step = 1.001},
        .penalties = {.agility = 100,
                      .first_price = 0.3,
                      .largest_step_a_sweep = INFINITY,
                      .price_range = 1e3,
                      .cap_softness = {[RIDER_COST] = 0.075, [OPERATOR_COST] = 0.25},
                      .damping = 0.1,
                      .infeasible_share = 0.8,
                      .least_violation_step = 0.003},
        .moves = {.share_by_gain = 0.7,
                  .fade = 0.99,
                  .tries_a_visit = 64,
                  .visits_a_review = 16,
                  .policy_share = 0.4,
                  .proposal_cost = 0.15,
                  .two_route_cost = 3,
                  .policy_cost = 100},
        .estimates = {.least_stops = 257,
                      .rounds = 12,
                      .least_chance = 0.25,
                      .pair_share = 0.25,
                      .scale = 1.25,
                      .least_sampled = 768,
                      .sample = 256,
                      .rough_share = 0.7},
        .first_service = {.samples = 8, .share = 0.04, .headway_rounds = 4, .temperature = 0.5},
        .chains = {.repeatable_count = 4,
                   .most_bytes = 4e9,
                   .split_routes = true,
                   .sweeps_to_work_apart = 300,
                   .meetings = 50,
                   .longest_round_seconds = 2},
        .memetic = {.least_sweeps = 600,
                    .founders_share = 0.5,
                    .child_sweeps_a_route = 2,
                    .coolest_child = 0.2,
                    .hottest_child = 0.6,
                    .generations_a_stop = 0.53,
                    .largest_population = 1000,
                    .last_population = 3},
        .front = {.quickest_share = 0.08,
                  .cheapest_share = 0.12,
                  .finishing_share = 0.03,
                  .seconds_to_write = 0.003,
                  .fewest_points = 12,
                  .most_points = 1000,
                  .round_sweeps = 12,
                  .fewest_rounds = 3,
                  .most_rounds = 150,
                  .warm_start = 0.35},
    };
    for (int move = 0; move < OPERATORS; move++)
        params.moves.shares[move] = 1;
    return params;
}

SearchParams service_search_params(void) {
    SearchParams params = default_search_params();
    params.time.pairs_a_second = 700;
    params.time.finishing_seconds_a_pair = 8e-7;
    params.policy.seconds_a_stop = INFINITY;
    params.policy.sweeps = params.policy.most_stops = INT_MAX;
    params.moves.tries_a_visit = 32;
    params.penalties.largest_step_a_sweep = 0.3;
    params.initial.trimming_share = 0;
    /* Opening or closing a line changes the cost by far more than a small move does. */
    params.cooling.first_heat = params.cooling.slow_first_heat = 2;
    params.cooling.last_heat = params.cooling.slow_last_heat = 0.1;
    return params;
}
