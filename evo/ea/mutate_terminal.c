#include "evo/ea/mutator.h"

static const float SHORTEN_PROBABILITY = 0.2f;

/* Where only some stops are terminals, both changes go on until they reach one. Each returns the
 * route's new length, or 0 if there is no such route. */

static int shorten(const Route *route, const City *city) {
    int length = route->length - 1;
    while (length >= 2 && !city->terminal[route->stops[length - 1]])
        length--;
    return length >= 2 ? length : 0;
}

static int random_new_neighbour(const Route *route, const City *city, Rng *rng) {
    int end = route->stops[route->length - 1], chosen = -1, seen = 0;
    for (int i = city->first_neighbour[end]; i < city->first_neighbour[end + 1]; i++)
        if (!route_visits(route, city->neighbours[i]) && rng_below(rng, ++seen) == 0)
            chosen = city->neighbours[i];
    return chosen;
}

/* Writes the new stops past the route's end. */
static int lengthen(Route route, const Problem *problem, Rng *rng) {
    while (route.length < route_room(problem)) {
        int stop = random_new_neighbour(&route, problem->city, rng);
        if (stop < 0)
            break;
        route.stops[route.length++] = (Stop)stop;
        if (problem->city->terminal[stop])
            return route.length;
    }
    return 0;
}

bool mutate_terminal(const Planner *planner, Worker *worker, int count, Episode *episodes,
                     Error *error) {
    for (Episode *episode = episodes; episode < episodes + count; episode++) {
        Route *route = random_end(episode);
        int length = rng_uniform(&episode->rng) < SHORTEN_PROBABILITY
                         ? shorten(route, planner->problem->city)
                         : lengthen(*route, planner->problem, &episode->rng);
        route->length = length ? length : route->length;
    }
    return true;
}
