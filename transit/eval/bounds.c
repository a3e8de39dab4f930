#include "transit/eval/bounds.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "transit/model/groups.h"

static int ascending(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* The routes hold only so many pairs of stops. At best the other pairs are the least travelled. */
static double fewest_transferring_trips(const Problem *problem) {
    const City *city = problem->city;
    double longest = min_int(problem->limits.max_stops, city->stops);
    double direct = problem->limits.routes * longest * (longest - 1) / 2;
    for (int r = 0; r < problem->fixed.count; r++)
        direct += problem->fixed.routes[r].length * (problem->fixed.routes[r].length - 1.0) / 2;

    /* Pairs are binned by their trips, in steps of 1%, because millions are slow to sort. */
    enum { BINS = 4096 };
    double pairs[BINS] = {0}, trips[BINS] = {0}, others = -direct, sum = 0;
    for (int a = 0; a < city->stops; a++)
        for (int b = 0; b < a; b++) {
            double both = city->demand[city_at(city, a, b)] + city->demand[city_at(city, b, a)];
            int bin =
                both > 0 ? (int)fmin(-100 * log(both / city->total_demand), BINS - 1) : BINS - 1;
            pairs[bin]++;
            trips[bin] += both;
            others++;
        }
    for (int bin = BINS - 1; bin >= 0 && others > 0; others -= pairs[bin--]) {
        double least = bin < BINS - 1 ? city->total_demand * exp(-(bin + 1) / 100.0) : 0;
        sum += pairs[bin] <= others ? trips[bin] : others * least;
    }
    return sum;
}

typedef struct {
    double minutes; /* first, for `ascending` */
    int a, b;
} Link;

static int list_links(const City *city, Link **links) {
    int count = 0;
    *links = NEW(Link, city->first_neighbour[city->stops]);
    for (int a = 0; a < city->stops; a++)
        for (int i = city->first_neighbour[a]; i < city->first_neighbour[a + 1]; i++) {
            int b = city->neighbours[i];
            if (b < a)
                (*links)[count++] = (Link){to_minutes(city->link[city_at(city, a, b)]), a, b};
        }
    qsort(*links, (size_t)count, sizeof(Link), ascending);
    return count;
}

/* Kruskal's algorithm: the cheapest so many links that each join two groups. */
static double cheapest_forest(const Link *links, int count, int *groups, int wanted) {
    double minutes = 0;
    for (int i = 0; i < count && wanted > 0; i++)
        if (groups_join(groups, links[i].a, links[i].b)) {
            minutes += links[i].minutes;
            wanted--;
        }
    return minutes;
}

/* Each route is a forest of at least min_stops - 1 links. All together they hold one that joins
 * what the fixed routes do not, and their other links are no shorter than the shortest. */
static double least_route_minutes(const Problem *problem) {
    const City *city = problem->city;
    Link *links;
    int count = list_links(city, &links), *groups = NEW(int, city->stops);
    int each = problem->limits.min_stops - 1, joins = problem_joins_needed(problem, NULL);
    groups_reset(groups, city->stops);
    double shortest = problem->limits.routes * cheapest_forest(links, count, groups, each);
    groups_reset(groups, city->stops);
    groups_join_routes(groups, &problem->fixed);
    double joining = cheapest_forest(links, count, groups, joins) +
                     max_int(problem->limits.routes * each - joins, 0) * links[0].minutes;
    free(links);
    free(groups);
    return fmax(shortest, joining);
}

Outcome lower_bounds(const Problem *problem) {
    const City *city = problem->city;
    double transferring = fewest_transferring_trips(problem) / city->total_demand;
    Outcome bounds = {
        .trip_minutes = city->mean_drive_minutes + transferring * to_minutes(problem->transfer),
        .route_minutes = least_route_minutes(problem),
        .feasible = true,
    };
    double felt = bounds.trip_minutes + transferring * to_minutes(problem->transfer_weight);
    bounds.cost = problem_cost(problem, problem->limits.routes, felt, bounds.route_minutes);
    return bounds;
}
