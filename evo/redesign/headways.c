#include "evo/redesign/headways.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "evo/redesign/line_runs.h"
#include "evo/redesign/tally.h"
#include "transit/eval/service_batch.h"

/* The square-root rule would be exact for lines that share no riders. Those that do need more. */
static const double STEP_POWER = 0.75, LARGEST_STEP = 3, WIDEST_PRICES = 10;
enum { BISECTIONS = 16 };

typedef struct {
    Route *route;
    int first_run, end_run;
    double minutes;   /* of a round trip, so that its buses are this times its frequency */
    double frequency; /* departures a minute */
    double worth;     /* of one more bus */
} Line;

typedef struct {
    const ServiceProblem *problem;
    Network *network;
    double budget, for_lines; /* in buses; the second is for those that can be retimed */
    int count;
    Line *lines;
    LineRuns runs;
    Loads loads; /* with a gradient */
} Sharing;

/* A trip that runs only now and then stays as it is. */
static bool can_be_retimed(const ServiceProblem *problem, const Route *route) {
    if (!route->length || !route->given)
        return route->length;
    return !problem->choices.given[route->given - 1].keeps_headway &&
           is_regular(line_headway(&problem->choices, route), &problem->rules);
}

static void list_lines(Sharing *sharing, LineRuns *runs) {
    const ServiceProblem *problem = sharing->problem;
    Network *network = sharing->network;
    sharing->lines = NEW(Line, network->count);
    for (Route *route = network->routes; route != network_end(network); route++) {
        Line line = {route, .first_run = runs->count};
        line_runs_add(runs, route);
        if (!can_be_retimed(problem, route))
            continue;
        line.frequency = 1 / line_headway(&problem->choices, route);
        for (line.end_run = line.first_run; line.end_run < runs->count; line.end_run++) {
            const LineRun *run = &runs->runs[line.end_run];
            line.minutes += problem->rules.layover + 1e-9;
            for (int hop = 0; hop < run_hops(run); hop++)
                line.minutes += run->minutes[hop];
        }
        sharing->for_lines += line.minutes * line.frequency;
        sharing->lines[sharing->count++] = line;
    }
}

static double frequency_at(const Sharing *sharing, const Line *line, double price) {
    const LineRules *rules = &sharing->problem->rules;
    double step = pow(line->worth / price, STEP_POWER);
    return clamp(line->frequency * clamp(step, 1 / LARGEST_STEP, LARGEST_STEP),
                 1 / rules->headways[rules->headway_count - 1], 1 / rules->headways[0]);
}

static double buses_of(const ServiceProblem *problem, const Network *network) {
    Tally tally = tally_new(problem);
    for (int r = 0; r < network->count; r++)
        tally_route(&tally, &network->routes[r], 1);
    double buses = tally_buses(&tally);
    tally_free(&tally);
    return buses;
}

/* Each of these two returns the buses that are left over at that price of a bus. */

static double spare_unrounded(const Sharing *sharing, double price) {
    double spare = sharing->for_lines;
    for (const Line *line = sharing->lines; line < sharing->lines + sharing->count; line++)
        spare -= line->minutes * frequency_at(sharing, line, price);
    return spare;
}

/* It sets the routes' headways. */
static double spare_rounded(const Sharing *sharing, double price) {
    for (const Line *line = sharing->lines; line < sharing->lines + sharing->count; line++)
        line->route->headway =
            nearest_headway(&sharing->problem->choices, 1 / frequency_at(sharing, line, price));
    return sharing->budget - buses_of(sharing->problem, sharing->network);
}

/* The least that keeps within the budget. */
static double find_price(const Sharing *sharing, double (*spare)(const Sharing *, double price)) {
    double low = INFINITY, high = 0;
    for (const Line *line = sharing->lines; line < sharing->lines + sharing->count; line++) {
        low = fmin(low, line->worth / WIDEST_PRICES);
        high = fmax(high, line->worth * WIDEST_PRICES);
    }
    for (int i = 0; i < BISECTIONS; i++)
        *(spare(sharing, sqrt(low * high)) < 0 ? &low : &high) = sqrt(low * high);
    return high;
}

static ServiceQuery next_query(Sharing *sharing, const JourneyModel *model) {
    LineRuns *runs = &sharing->runs;
    for (const Line *line = sharing->lines; line < sharing->lines + sharing->count; line++)
        for (int run = line->first_run; run < line->end_run; run++)
            runs->runs[run].frequency = line->frequency;
    memset(sharing->loads.gradient, 0, (size_t)runs->count * sizeof *sharing->loads.gradient);
    return (ServiceQuery){model, runs->runs, runs->count, .loads = &sharing->loads};
}

/* By the gradient of the last query. Returns the price of a bus. */
static double retime(Sharing *sharing, bool last) {
    for (Line *line = sharing->lines; line < sharing->lines + sharing->count; line++) {
        line->worth = 1e-9 * sharing->problem->exact->demand / sharing->budget;
        for (int run = line->first_run; run < line->end_run; run++)
            line->worth += fmax(-sharing->loads.gradient[run], 0) / line->minutes;
    }
    if (last)
        spare_rounded(sharing, find_price(sharing, spare_rounded));
    double price = find_price(sharing, spare_unrounded);
    for (Line *line = sharing->lines; line < sharing->lines + sharing->count; line++)
        line->frequency = frequency_at(sharing, line, price);
    return price;
}

static void sharing_open(Sharing *sharing, const BusSharing *task) {
    *sharing = (Sharing){task->problem, task->network, task->buses,
                         .for_lines = task->buses - buses_of(task->problem, task->network),
                         .runs = line_runs_new(task->problem)};
    list_lines(sharing, &sharing->runs);
    sharing->loads.gradient = NEW(double, sharing->runs.count);
}

bool share_out_buses_together(Worker *worker, int count, BusSharing *all, int evaluations,
                              const Watch *watch, Error *error) {
    Sharing *sharings = NEW(Sharing, count);
    ServiceQuery *queries = NEW(ServiceQuery, count);
    bool ok = true;
    for (int s = 0; s < count; s++) {
        sharing_open(&sharings[s], &all[s]);
        all[s].price = 0;
    }
    for (int i = 1; ok && i <= evaluations && !watch_says_stop(watch); i++) {
        int asked = 0;
        for (int s = 0; s < count; s++)
            if (sharings[s].count)
                queries[asked++] = next_query(&sharings[s], all[s].model);
        ok = evaluate_services(worker, asked, queries, error);
        for (int s = 0; ok && s < count; s++)
            if (sharings[s].count)
                all[s].price = retime(&sharings[s], i == evaluations) / all[s].model->demand;
    }
    for (Sharing *sharing = sharings; sharing < sharings + count; sharing++) {
        free(sharing->loads.gradient);
        free(sharing->lines);
        line_runs_free(&sharing->runs);
    }
    free(queries);
    free(sharings);
    return ok;
}

double share_out_buses(const ServiceProblem *problem, const JourneyModel *model, double buses,
                       int evaluations, const Watch *watch, Network *network) {
    BusSharing one = {problem, model, buses, .network = network};
    share_out_buses_together(NULL, 1, &one, evaluations, watch, NULL);
    return one.price;
}
