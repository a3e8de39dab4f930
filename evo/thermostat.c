#include "evo/thermostat.h"

#include <math.h>

static const double FIRST_RISE_STEP = 1.2, LAST_RISE_STEP = 1.001;
static const double PRICE_RANGE = 1e3;   /* either way from the ratio of the two measures */
static const double PRICE_AGILITY = 100; /* e-folds that it could move in a stage */
static const double CAP_SOFTNESS =
    0.25; /* the excess, in routes' worth, at which it moves fastest */
static const double PRICE_DAMPING = 0.1;                               /* more would act as heat */
static const double SHARE_WITH_FAULTS = 0.8, LEAST_FAULT_STEP = 0.003; /* when lenient */

static double clamp(double x, double low, double high) {
    return fmin(fmax(x, low), high);
}

static double natural_price(const Goal *goal, const Standing *now) {
    Measure capped = goal_capped(goal);
    return (now->minutes[!capped] + 1e-6) / (now->minutes[capped] + 1e-6);
}

void thermostat_begin(Thermostat *thermostat, Stage stage, const Standing *now, int routes) {
    const Goal *old = &thermostat->stage.goal, *goal = &stage.goal;
    /* The median rise is about the same share of the cost under any weights. */
    double before = weigh(old->weights, now), after = weigh(goal->weights, now) + 1e-12;
    if (before > 0 && isfinite(old->cap) == isfinite(goal->cap)) {
        thermostat->rise *= after / before;
        thermostat->rise_step =
            fmax(thermostat->rise_step, 1 + fmin(fabs(log(after / before)), 0.02));
    } else {
        *thermostat = (Thermostat){.price = 0.3 * natural_price(goal, now),
                                   .rise = 0.01 * after / routes,
                                   .rise_step = FIRST_RISE_STEP};
    }
    thermostat->stage = stage;
    thermostat->routes = routes;
    thermostat->done = 0;
    thermostat_set(thermostat, now, 0);
}

static double steer_price(Thermostat *thermostat, const Standing *now, double done) {
    const Goal *goal = &thermostat->stage.goal;
    if (thermostat->stage.strict && !goal_excess(goal, now))
        return thermostat->price * fmax(1 - 1.25 * done, 0);
    Measure capped = goal_capped(goal);
    double softness = CAP_SOFTNESS / thermostat->routes * (capped == TRIP_TIME ? 0.3 : 1);
    double excess = clamp((now->minutes[capped] / goal->cap - 1) / softness, -1, 1);
    double step = clamp(PRICE_AGILITY * (done - thermostat->done), 1e-4, 0.1);
    double natural = natural_price(goal, now);
    thermostat->price =
        clamp(thermostat->price * exp(step * excess), natural / PRICE_RANGE, natural * PRICE_RANGE);
    return thermostat->price * exp(PRICE_DAMPING * excess);
}

static void steer_fault_price(Thermostat *thermostat, const Standing *now, double done) {
    double step = clamp(PRICE_AGILITY * (done - thermostat->done), LEAST_FAULT_STEP, 0.3);
    double price = thermostat->fault_price > 0 ? thermostat->fault_price : 2 * thermostat->rise;
    thermostat->fault_price = clamp(price * exp(step * ((now->faults > 0) - SHARE_WITH_FAULTS)),
                                    thermostat->rise / 10, thermostat->rise * 100);
}

void thermostat_set(Thermostat *thermostat, const Standing *now, double done) {
    const Stage *stage = &thermostat->stage;
    for (Measure measure = 0; measure < MEASURES; measure++)
        thermostat->weights[measure] = stage->goal.weights[measure];
    if (isfinite(stage->goal.cap))
        thermostat->weights[goal_capped(&stage->goal)] = steer_price(thermostat, now, done);
    if (stage->lenient)
        steer_fault_price(thermostat, now, done);
    thermostat->done = done;
    thermostat->temperature =
        thermostat->rise * stage->first_heat * pow(stage->last_heat / stage->first_heat, done);
}

void thermostat_sample(Thermostat *thermostat, double rise) {
    if (rise <= 1e-9 * thermostat->rise)
        return;
    thermostat->rise *= rise > thermostat->rise ? thermostat->rise_step : 1 / thermostat->rise_step;
    thermostat->rise_step += 0.005 * (LAST_RISE_STEP - thermostat->rise_step);
}
