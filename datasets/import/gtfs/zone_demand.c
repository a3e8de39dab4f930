#include "datasets/import/gtfs/zone_demand.h"

#include "datasets/import/gtfs/catchments.h"

static double sum_of(const double *amounts, int count) {
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += amounts[i];
    return sum;
}

static void add_shares(double *weights, const double *amounts, int count) {
    if (!amounts)
        return;
    double total = sum_of(amounts, count);
    for (int i = 0; total > 0 && i < count; i++)
        weights[i] += amounts[i] / total;
}

/* Each zone's ends of trips; or its share of the people and its share of the jobs, added up. */
static double *weigh_zones(const ZoneDemand *demand) {
    int count = demand->zones.areas.count;
    double *weights = NEW(double, count);
    for (int i = 0; i < demand->flows.count; i++) {
        weights[demand->flows.items[i].from] += demand->flows.items[i].length;
        weights[demand->flows.items[i].to] += demand->flows.items[i].length;
    }
    add_shares(weights, demand->zones.people, count);
    add_shares(weights, demand->zones.jobs, count);
    return weights;
}

bool zone_demand_read(ZoneDemand *demand, Import *import, CityStops *stops, Gis *gis,
                      const ZoneFile *file, const DemandOptions *options, const Roads *roads,
                      Error *error) {
    Zones *zones = &demand->zones;
    if (!zones_read(zones, import, gis, file, options, &stops->areas.map, error) ||
        (options->table && !read_flows(import, options, &zones->numbers, &demand->flows, error)))
        return false;
    if (!options->table && !zones->people && !zones->jobs)
        return fail_at(error, file->path, 0,
                       "there is nothing to make demand from: give `demand`, or name the zones' "
                       "columns with `people` and `jobs`");
    ZoneParts parts = split_zones(&zones->areas, stops->areas.reach[0]);
    double *weights = weigh_zones(demand);
    Points candidates = choose_candidates(&parts, weights, &stops->areas, roads,
                                          MAX_CITY_STOPS - stops->areas.count);
    if (candidates.count)
        add_candidate_stops(stops, import, candidates.items, candidates.count);
    if (candidates.count && !roads)
        remark(&import->summary, "Only guessed links lead to the candidate stops. Give `roads` to "
                                 "put them on real streets.");
    demand->shares = share_zones(&parts, zones->areas.count, &stops->areas);
    take_census(import, (CensusSources){zones->areas.count, zones->people, zones->jobs,
                                        &zones->further, &demand->shares});
    free(candidates.items);
    free(weights);
    free(parts.items);
    return demand->shares.first[demand->shares.nodes] > 0 ||
           fail_at(error, file->path, 0,
                   "no zone is within reach of a stop; are the zones and the feed of one city, and "
                   "is `crs` right?");
}

/* Adds the amount to the stops, and returns how much of it they reach. */
static double spread(const Graph *shares, int zone, double amount, double *at_stops) {
    double reached = 0;
    for (int i = shares->first[zone]; i < shares->first[zone + 1]; i++) {
        at_stops[shares->arcs[i].to] += amount * shares->arcs[i].length;
        reached += amount * shares->arcs[i].length;
    }
    return reached;
}

/* To be freed. NULL if the amounts are. */
static double *spread_amounts(const ZoneDemand *demand, Import *import, const double *amounts,
                              const char *what) {
    if (!amounts)
        return NULL;
    double *at_stops = NEW(double, import->city->stops), reached = 0;
    double total = sum_of(amounts, demand->shares.nodes);
    for (int zone = 0; zone < demand->shares.nodes; zone++)
        reached += spread(&demand->shares, zone, amounts[zone], at_stops);
    remark(&import->summary, "Of the zones' %.0f %s, %.0f are within `reach` of a stop.", total,
           what, reached);
    return at_stops;
}

/* An origin at a time: its trips go over the stops of their destinations, and then over its own. */
static void spread_flows(const ZoneDemand *demand, Import *import) {
    City *city = import->city;
    const Graph *shares = &demand->shares;
    Graph flows = graph_new(shares->nodes, &demand->flows);
    double *row = NEW(double, city->stops), read = 0, kept = 0, inside = 0;
    for (int zone = 0; zone < flows.nodes; zone++) {
        if (flows.first[zone] == flows.first[zone + 1])
            continue;
        memset(row, 0, (size_t)city->stops * sizeof *row);
        for (int i = flows.first[zone]; i < flows.first[zone + 1]; i++) {
            read += flows.arcs[i].length;
            spread(shares, flows.arcs[i].to, flows.arcs[i].length, row);
        }
        for (int i = shares->first[zone]; i < shares->first[zone + 1]; i++)
            for (int to = 0; to < city->stops; to++)
                city->demand[city_at(city, shares->arcs[i].to, to)] +=
                    shares->arcs[i].length * row[to];
    }
    int stops_with_own_trips = 0;
    for (int stop = 0; stop < city->stops; stop++) {
        double *own = &city->demand[city_at(city, stop, stop)];
        stops_with_own_trips += *own > 0;
        inside += *own;
        *own = 0;
        kept += sum_of(&city->demand[city_at(city, stop, 0)], city->stops);
    }
    import->summary.trips += read;
    round_demand(city, kept, kept);
    tally(&import->summary, DROPPED, "flows that begin and end at one stop", stops_with_own_trips,
          inside);
    remark(&import->summary,
           "Of the table's %.0f trips, %.0f have both ends within `reach` of a stop.", read,
           kept + inside);
    free(row);
    graph_free(&flows);
}

void zone_demand_apply(const ZoneDemand *demand, Import *import, const Graph *drives,
                       const DemandOptions *options) {
    if (options->table) {
        spread_flows(demand, import);
        return;
    }
    double *people = spread_amounts(demand, import, demand->zones.people, "people");
    double *jobs = spread_amounts(demand, import, demand->zones.jobs, "jobs");
    model_from_people(import, drives, people, jobs, options);
    free(people);
    free(jobs);
}

void zone_demand_free(ZoneDemand *demand) {
    zones_free(&demand->zones);
    free(demand->flows.items);
    graph_free(&demand->shares);
}
