#include "evo/moves/lines.h"

double line_headway(const LineChoices *choices, const Route *line) {
    return line->headway ? choices->headways[line->headway - 1]
                         : choices->given[line->given - 1].headway;
}

uint8_t nearest_headway(const LineChoices *choices, double minutes) {
    const double *allowed = choices->headways;
    int below = 0;
    while (below + 1 < choices->headway_count &&
           minutes * minutes > allowed[below] * allowed[below + 1])
        below++;
    return (uint8_t)(below + 1);
}

bool line_step_headway(const LineChoices *choices, Route *line, int steps) {
    if (!line->length || (line->given && choices->given[line->given - 1].keeps_headway))
        return false;
    double now = line_headway(choices, line);
    int next = nearest_headway(choices, now);
    /* From a headway that is not allowed, the nearest one may be a step already. */
    bool stepped = steps && (steps > 0 ? choices->headways[next - 1] > now
                                       : choices->headways[next - 1] < now);
    next += steps - (stepped ? (steps > 0 ? 1 : -1) : 0);
    if (next < 1 || next > choices->headway_count)
        return false;
    line->headway = (uint8_t)next;
    return true;
}

void line_write(const LineChoices *choices, Route *line, const RouteBuilder *builder,
                double minutes) {
    builder_write(builder, line);
    line->given = 0;
    line->headway = nearest_headway(choices, minutes);
}

void line_reroute(const LineChoices *choices, Route *line, const RouteBuilder *builder) {
    Route built = {
        .length = builder->length, .given = line->given, .stops = (Stop *)builder->stops};
    if (routes_equal(&built, line))
        return;
    int grown = builder->length - line->length;
    line_write(choices, line, builder, line_headway(choices, line));
    /* On the same buses, a much longer line runs less often. */
    if (8 * grown * grown > line->length && quick_below(builder->rng, 3) == 0)
        line_step_headway(choices, line, grown > 0 ? 1 : -1);
}
