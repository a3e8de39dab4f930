#include "evo/anneal/penalties.h"

#include "base/memory.h"

static double ratio_of_measures(const Goal *goal, const Values *now) {
    Measure capped = goal_capped(goal);
    return (now->costs[!capped] + 1e-6) / (now->costs[capped] + 1e-6);
}

Penalties penalties_new(const SearchParams *params, const Goal *goal, const Values *now) {
    return (Penalties){.cap_price = params->penalties.first_price * ratio_of_measures(goal, now)};
}

static double free_step(const Penalties *penalties, const SearchParams *params, double progress) {
    return params->penalties.agility * (progress - penalties->progress);
}

void penalties_price_cap(Penalties *penalties, const SearchParams *params, const Stage *stage,
                         const Values *now, int routes, double progress) {
    const Goal *goal = &stage->goal;
    Measure capped = goal_capped(goal);
    if (stage->hard_cap && !goal_excess(goal, now)) {
        penalties->weights[capped] = penalties->cap_price * fmax(1 - 1.25 * progress, 0);
        return;
    }
    double softness = params->penalties.cap_softness[capped] / routes;
    double excess = clamp((now->costs[capped] / goal->cap - 1) / softness, -1, 1);
    double step = clamp(free_step(penalties, params, progress), 1e-4,
                        fmin(params->penalties.largest_step_a_sweep / routes, 0.1));
    double ratio = ratio_of_measures(goal, now), range = params->penalties.price_range;
    penalties->cap_price =
        clamp(penalties->cap_price * exp(step * excess), ratio / range, ratio * range);
    penalties->weights[capped] = penalties->cap_price * exp(params->penalties.damping * excess);
}

void penalties_price_violations(Penalties *penalties, const SearchParams *params, bool infeasible,
                                double rise, double progress) {
    double step =
        clamp(free_step(penalties, params, progress), params->penalties.least_violation_step, 0.3);
    double price = penalties->violation_price > 0 ? penalties->violation_price : 2 * rise;
    price *= exp(step * (infeasible - params->penalties.infeasible_share));
    penalties->violation_price = clamp(price, rise / 10, rise * 100);
}
