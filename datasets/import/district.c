#include "datasets/import/district.h"

#include "transit/model/groups.h"

/* For each stop, its number in the main district, or -1. Returns how many are in it. */
static int number_main_district(const City *city, int *numbers) {
    int *groups = NEW(int, city->stops), main = 0, count = 0;
    double *trips = NEW(double, city->stops);
    groups_of_links(groups, city);
    for (int stop = 0; stop < city->stops; stop++)
        numbers[stop] = groups_find(groups, stop);
    for (int from = 0; from < city->stops; from++)
        for (int to = 0; to < city->stops; to++)
            if (numbers[from] == numbers[to])
                trips[numbers[from]] += city->demand[city_at(city, from, to)];
    for (int stop = 0; stop < city->stops; stop++)
        if (stop == 0 || trips[numbers[stop]] > trips[main])
            main = numbers[stop];
    for (int stop = 0; stop < city->stops; stop++)
        numbers[stop] = numbers[stop] == main ? count++ : -1;
    free(groups);
    free(trips);
    return count;
}

/* Streets connect a line's stops, so it is wholly in the district or wholly outside. */
static void renumber_lines(Network *network, const int *numbers, Summary *summary) {
    for (int r = network->count - 1; r >= 0; r--) {
        Route *route = &network->routes[r];
        if (numbers[route->stops[0]] < 0) {
            network_remove(network, r);
            tally(summary, DROPPED, "routes that no street joins to the rest", 1, 0);
            continue;
        }
        for (int i = 0; i < route->length; i++)
            route->stops[i] = (Stop)numbers[route->stops[i]];
    }
}

/* For the same reason, so is each pattern. */
static void renumber_service(Service *service, const int *numbers) {
    Service kept = {0};
    for (int p = 0; p < service->count; p++) {
        if (numbers[service->patterns[p].route.stops[0]] < 0)
            continue;
        Route *route = &service_add(&kept, &service->patterns[p])->route;
        for (int i = 0; i < route->length; i++)
            route->stops[i] = (Stop)numbers[route->stops[i]];
    }
    service_free(service);
    *service = kept;
}

static void move_walks(const City *from, City *to, const int *numbers) {
    to->walks = NEW(Walk, from->walk_count);
    for (int i = 0; i < from->walk_count; i++) {
        Walk walk = from->walks[i];
        if (numbers[walk.a] >= 0 && numbers[walk.b] >= 0)
            to->walks[to->walk_count++] =
                (Walk){(Stop)numbers[walk.a], (Stop)numbers[walk.b], walk.minutes};
    }
}

/* Returns the trips from this stop that are lost. */
static double move_stop(City *from, City *to, int stop, const int *numbers) {
    int number = numbers[stop];
    double lost = 0;
    for (int other = 0; other < from->stops; other++) {
        size_t at = city_at(from, stop, other);
        if (number < 0 || numbers[other] < 0) {
            lost += from->demand[at];
            continue;
        }
        to->link[city_at(to, number, numbers[other])] = from->link[at];
        to->demand[city_at(to, number, numbers[other])] = from->demand[at];
        if (from->link_sources)
            city_set_link_source(to, number, numbers[other], city_link_source(from, stop, other));
    }
    if (number >= 0) {
        to->positions[number] = from->positions[stop];
        to->ids[number] = from->ids[stop];
        to->names[number] = from->names[stop];
        from->ids[stop] = from->names[stop] = NULL;
    }
    return lost;
}

void keep_main_district(Import *import) {
    City *whole = import->city;
    int *numbers = NEW(int, whole->stops), kept = number_main_district(whole, numbers);
    if (kept < whole->stops) {
        double lost = 0;
        import_begin(import, kept, whole->position_kind);
        import->city->demand_modelled = whole->demand_modelled;
        for (int stop = 0; stop < whole->stops; stop++)
            lost += move_stop(whole, import->city, stop, numbers);
        tally(&import->summary, DROPPED, "stops that no street joins to the rest",
              whole->stops - kept, lost);
        renumber_lines(&import->existing, numbers, &import->summary);
        renumber_lines(&import->fixed, numbers, &import->summary);
        renumber_service(&import->service, numbers);
        city_map_renumber(&import->map, numbers);
        census_renumber(&import->census, numbers, whole->stops);
        move_walks(whole, import->city, numbers);
        for (int i = 0; i < import->matches.count; i++)
            import->matches.items[i].stop = numbers[import->matches.items[i].stop];
        city_free(whole);
    }
    free(numbers);
}
