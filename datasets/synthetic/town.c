#include "datasets/synthetic/town.h"

#include <stdio.h>

#include "datasets/import/demand.h"
#include "datasets/import/finish.h"
#include "datasets/synthetic/town_plan.h"

static const double LAYOVER_MINUTES = 5, TYPICAL_MINUTES = 10;
static const double HEADWAYS[] = {15, 20, 30, 30};

/* A line of today goes out of its way for a stop that has none yet. */
static const double UNSERVED_DISCOUNT = 0.5;

static void name_stops(City *city, Rng *rng) {
    static const char *const FIRSTS[] = {
        "Mill",   "Oak",    "Church", "Station", "Market", "Elm",    "Orchard", "Quarry",
        "Meadow", "Castle", "Birch",  "School",  "Spring", "Forge",  "Willow",  "Beacon",
        "Abbey",  "Cedar",  "Kiln",   "Heath",   "Linden", "Barley", "Maple",   "Fern"};
    static const char *const LASTS[] = {"Street", "Lane", "Road",  "Park", "Green",
                                        "Hill",   "Row",  "Cross", "Gate", "Square"};
    enum { NAMES = COUNT_OF(FIRSTS) * COUNT_OF(LASTS) };
    int order[NAMES];
    for (int i = 0; i < NAMES; i++)
        order[i] = i;
    rng_shuffle(rng, order, NAMES);
    for (int stop = 0; stop < city->stops; stop++) {
        const char *first = FIRSTS[order[stop % NAMES] % COUNT_OF(FIRSTS)];
        const char *last = LASTS[order[stop % NAMES] / COUNT_OF(FIRSTS)];
        city->ids[stop] = format_text("%d", stop + 1);
        city->names[stop] = stop == 0      ? format_text("Town Hall")
                            : stop < NAMES ? format_text("%s %s", first, last)
                                           : format_text("%s %s %d", first, last, 1 + stop / NAMES);
    }
}

static double nearness(const TownPlan *plan, int stop, int other, double blocks) {
    return exp(-squared_distance(plan->blocks[stop], plan->blocks[other]) / (blocks * blocks));
}

/* People thin out from the centre, but for two estates. Jobs are there and at two other places. */
static void settle(Import *import, const TownPlan *plan, const Graph *drives, Rng *rng) {
    int stops = import->city->stops, places[4];
    for (int i = 0; i < COUNT_OF(places); i++)
        places[i] = stops / 3 + rng_below(rng, stops / 2);
    double *people = census_add(&import->census, CENSUS_PEOPLE, stops);
    double *jobs = census_add(&import->census, CENSUS_JOBS, stops);
    double *carless = census_add(&import->census, "households_without_a_car", stops);
    for (int stop = 0; stop < stops; stop++) {
        double central = nearness(plan, stop, 0, 0.7 * plan->radius);
        double estate = nearness(plan, stop, places[0], 1.4) + nearness(plan, stop, places[1], 1.4);
        double works = nearness(plan, stop, places[2], 1) + nearness(plan, stop, places[3], 1);
        people[stop] = round((250 + 700 * central + 1100 * estate) * rng_between(rng, 0.6, 1.4));
        jobs[stop] = round((50 + 2200 * nearness(plan, stop, 0, 1.5) + 1800 * works) *
                           rng_between(rng, 0.6, 1.4));
        carless[stop] = round(people[stop] * (0.03 + 0.08 * central + 0.1 * estate));
    }
    model_from_people(import, drives, people, jobs,
                      &(DemandOptions){.typical_minutes = TYPICAL_MINUTES});
}

/* The last to be built of those with no line there or next door; 0 if there is none. */
static int farthest_unserved(const Graph *drives, const bool *served) {
    for (int stop = drives->nodes - 1; stop > 0; stop--) {
        bool near = served[stop];
        for (int i = drives->first[stop]; i < drives->first[stop + 1]; i++)
            near |= served[drives->arcs[i].to];
        if (!near)
            return stop;
    }
    return 0;
}

/* Fills in the route from its first stop to the centre. */
static void run_to_centre(Route *route, const Graph *drives, const bool *served, Rng *rng) {
    double *appeal = NEW(double, drives->nodes);
    for (int stop = 0; stop < drives->nodes; stop++)
        appeal[stop] = rng_between(rng, 0.7, 1.3) * (served[stop] ? 1 : UNSERVED_DISCOUNT);
    Arcs arcs = {0};
    for (int i = 0; i < drives->first[drives->nodes]; i++) {
        Arc arc = drives->arcs[i];
        arc.length *= appeal[arc.from] + appeal[arc.to];
        APPEND(arcs, arc);
    }
    Graph graph = graph_new(drives->nodes, &arcs);
    Dijkstra search = dijkstra_new(&graph);
    dijkstra_all(&search, 0);
    for (int stop = route->stops[0]; stop != 0; route->stops[route->length++] = (Stop)stop) {
        const Arc *best = &graph.arcs[graph.first[stop]], *end = &graph.arcs[graph.first[stop + 1]];
        for (const Arc *arc = best; arc < end; arc++)
            if (arc->length + search.length[arc->to] < best->length + search.length[best->to])
                best = arc;
        stop = best->to;
    }
    dijkstra_free(&search);
    graph_free(&graph);
    free(arcs.items);
    free(appeal);
}

/* As in many small towns, every line ends at the centre. */
static void add_service(Import *import, const Graph *drives, Rng *rng) {
    int stops = drives->nodes;
    bool *served = NEW(bool, stops);
    Stop *calls = NEW(Stop, stops);
    for (int end = stops - 1; end > 0; end = farthest_unserved(drives, served)) {
        char name[16];
        snprintf(name, sizeof name, "%d", import->service.count + 1);
        Pattern pattern = {.line = name,
                           .headway = HEADWAYS[rng_below(rng, COUNT_OF(HEADWAYS))],
                           .route = {.length = 1, .stops = calls}};
        calls[0] = (Stop)end;
        run_to_centre(&pattern.route, drives, served, rng);
        for (int i = 0; i < pattern.route.length; i++)
            served[calls[i]] = true;
        service_add(&import->service, &pattern);
    }
    import->info.layover = LAYOVER_MINUTES;
    free(served);
    free(calls);
}

bool generate_town(Import *import, int stops, Rng rng, Error *error) {
    TownPlan plan = lay_out_town(import, stops, &rng);
    name_stops(import->city, &rng);
    Graph drives = graph_of_links(import->city);
    settle(import, &plan, &drives, &rng);
    add_service(import, &drives, &rng);
    graph_free(&drives);
    free(plan.blocks);
    return import_finish(import, (FinishOptions){0}, error);
}
