#include "evo/anneal/cooling.h"

Cooling cooling_new(const SearchParams *params, double cost_of_a_route) {
    return (Cooling){.rise = 0.01 * cost_of_a_route, .rise_step = params->cooling.first_rise_step};
}

void cooling_rescale(Cooling *cooling, double new_cost_over_old) {
    cooling->rise *= new_cost_over_old;
    cooling->rise_step = fmax(cooling->rise_step, 1 + fmin(fabs(log(new_cost_over_old)), 0.02));
}

void cooling_update(Cooling *cooling, const Stage *stage, double progress) {
    cooling->temperature =
        cooling->rise * stage->first_heat * pow(stage->last_heat / stage->first_heat, progress);
}

void cooling_sample(Cooling *cooling, const SearchParams *params, double rise) {
    if (rise <= 1e-9 * cooling->rise)
        return;
    cooling->rise *= rise > cooling->rise ? cooling->rise_step : 1 / cooling->rise_step;
    cooling->rise_step += 0.005 * (params->cooling.last_rise_step - cooling->rise_step);
}
