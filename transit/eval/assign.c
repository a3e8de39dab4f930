#include "transit/eval/assign.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/cores.h"
#include "base/memory.h"
#include "transit/eval/runs.h"

#define NO_VISIT SIZE_MAX

typedef struct {
    double on, off;
} Exchange;

/* The quickest journeys from one origin, as lists that lead back to it. */
typedef struct {
    size_t boarded;      /* the last visit at which riders who get off here could have got on */
    size_t earlier;      /* for such a visit, the one before it that is as good */
    size_t next_arrival; /* another call that reaches this stop as quickly */
    int choices;         /* the length of the list that `boarded` begins */
} Leg;

typedef struct {
    Journey journey;
    double riders;        /* who end here, or change here */
    size_t first_arrival; /* begins a list of visits */
    int arrivals;
    int next_stop; /* reached with as many boardings, or -1 */
} Place;

typedef struct {
    const City *city;
    const Runs *runs;
    Leg *legs;           /* [visits] */
    Place *places;       /* [stops] */
    int *first_stop;     /* [stops + 1], by number of boardings */
    Exchange *exchanges; /* [visits], summed over origins */
} Tracer;

static void trace_run(const Tracer *tracer, int run) {
    const Runs *runs = tracer->runs;
    Journey aboard = NO_JOURNEY;
    size_t boarded = NO_VISIT;
    int choices = 0;
    for (size_t at = runs->first_visit[run]; at < runs->first_visit[run + 1]; at++) {
        Place *place = &tracer->places[runs->visits[at].stop];
        if (place->journey == NO_JOURNEY)
            continue; /* so nobody is aboard yet */
        Leg *leg = &tracer->legs[at];
        aboard += runs->visits[at].hop;
        if (aboard == place->journey) {
            *leg = (Leg){boarded, NO_VISIT, place->first_arrival, choices};
            place->first_arrival = at;
            place->arrivals++;
        }
        Journey boarding = place->journey + runs->boarding;
        if (boarding <= aboard) {
            leg->earlier = boarding == aboard ? boarded : NO_VISIT;
            choices = boarding == aboard ? choices + 1 : 1;
            boarded = at;
            aboard = boarding;
        }
    }
}

/* Hands a stop's riders back to the stops where they boarded. */
static void send_back(const Tracer *tracer, const Place *place) {
    const Leg *legs = tracer->legs;
    for (size_t off = place->first_arrival; off != NO_VISIT; off = legs[off].next_arrival) {
        double riders = place->riders / place->arrivals, share = riders / legs[off].choices;
        tracer->exchanges[off].off += riders;
        for (size_t on = legs[off].boarded; on != NO_VISIT; on = legs[on].earlier) {
            tracer->exchanges[on].on += share;
            tracer->places[tracer->runs->visits[on].stop].riders += share;
        }
    }
}

/* A leg begins at a stop reached with one boarding fewer, so those with the most go first. */
static void load_origin(const Tracer *tracer, int from, Journey (*best)[LANES], float *minutes) {
    const City *city = tracer->city;
    memset(tracer->first_stop, -1, (size_t)(city->stops + 1) * sizeof(int));
    for (int to = 0; to < city->stops; to++) {
        Journey journey = best[to][from % LANES];
        int boardings = (int)(journey % (1 << BOARDING_BITS));
        tracer->places[to] = (Place){journey, city->demand[city_at(city, from, to)], NO_VISIT, 0,
                                     tracer->first_stop[boardings]};
        tracer->first_stop[boardings] = to;
        minutes[to] = journey == NO_JOURNEY ? INFINITY : 0;
        if (boardings > 0)
            minutes[to] = (float)to_minutes((journey - tracer->runs->boarding) >> BOARDING_BITS);
    }
    for (int run = 0; run < tracer->runs->count; run++)
        trace_run(tracer, run);
    for (int boardings = city->stops; boardings > 0; boardings--)
        for (int to = tracer->first_stop[boardings]; to >= 0; to = tracer->places[to].next_stop)
            if (tracer->places[to].riders > 0)
                send_back(tracer, &tracer->places[to]);
}

/* Returns the riders from a block of origins who get on and off at each visit. */
static Exchange *load_block(const City *city, const Runs *runs, int first, float *minutes) {
    size_t visits = runs->first_visit[runs->count];
    Tracer tracer = {.city = city,
                     .runs = runs,
                     .legs = NEW(Leg, visits),
                     .places = NEW(Place, city->stops),
                     .first_stop = NEW(int, city->stops + 1),
                     .exchanges = NEW(Exchange, visits)};
    Journey(*best)[LANES] = allocate_aligned((size_t)city->stops * sizeof *best);
    runs_find_journeys(runs, city->stops, first, best);
    for (int from = first; from < min_int(first + LANES, city->stops); from++)
        load_origin(&tracer, from, best, minutes + city_at(city, from, 0));
    free(best);
    free(tracer.legs);
    free(tracer.places);
    free(tracer.first_stop);
    return tracer.exchanges;
}

static Exchange *load_all(const City *city, const Runs *runs, float *minutes) {
    size_t visits = runs->first_visit[runs->count];
    Exchange *total = NEW(Exchange, visits);
#pragma omp parallel for ordered schedule(dynamic)                                                 \
    num_threads(thread_count()) if (city->stops >= STOPS_WORTH_THREADS)
    for (int first = 0; first < city->stops; first += LANES) {
        Exchange *block = load_block(city, runs, first, minutes);
        /* Summed in order, so that the figures do not depend on the number of threads. */
#pragma omp ordered
        for (size_t at = 0; at < visits; at++) {
            total[at].on += block[at].on;
            total[at].off += block[at].off;
        }
        free(block);
    }
    return total;
}

static void add_up_run(RouteRiders *riders, const Exchange *exchanges, int length, bool backward) {
    double aboard = 0;
    for (int i = 0; i + 1 < length; i++) {
        riders->boardings += exchanges[i].on;
        aboard += exchanges[i].on - exchanges[i].off;
        if (aboard < 1e-12 * riders->boardings)
            aboard = 0; /* all that is left is rounding */
        *(backward ? &riders->back[length - 2 - i] : &riders->out[i]) = aboard;
        riders->peak_load = fmax(riders->peak_load, aboard);
    }
}

Assignment assign_riders(const Problem *problem, const Network *network) {
    const City *city = problem->city;
    int count = network->count + problem->fixed.count;
    Assignment assignment = {count, NEW(RouteRiders, count), NEW(double, city->stops),
                             NEW(float, city_at(city, city->stops, 0))};
    Runs runs = runs_new(problem, network);
    Exchange *exchanges = load_all(city, &runs, assignment.minutes);
    for (int r = 0, run = 0; r < count; r++) {
        const Route *route = assigned_route(problem, network, r);
        RouteRiders *riders = &assignment.routes[r];
        riders->out = NEW(double, 2 * route->length);
        riders->back = riders->out + route->length;
        add_up_run(riders, exchanges + runs.first_visit[run++], route->length, false);
        if (!route->one_way)
            add_up_run(riders, exchanges + runs.first_visit[run++], route->length, true);
    }
    for (size_t at = 0; at < runs.first_visit[runs.count]; at++)
        assignment.boardings[runs.visits[at].stop] += exchanges[at].on;
    free(exchanges);
    runs_free(&runs);
    return assignment;
}

void assignment_free(Assignment *assignment) {
    for (int r = 0; r < assignment->count; r++)
        free(assignment->routes[r].out);
    free(assignment->routes);
    free(assignment->boardings);
    free(assignment->minutes);
    *assignment = (Assignment){0};
}
