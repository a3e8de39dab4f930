#include "datasets/import/import.h"

#include <math.h>

static const double SHORTEST_LINK_MINUTES = 0.1;

void import_begin(Import *import, int stops, PositionKind position_kind) {
    import->city = city_new(stops);
    import->city->ids = NEW(char *, stops);
    import->city->names = NEW(char *, stops);
    import->city->position_kind = position_kind;
}

void import_link(Import *import, int a, int b, double minutes) {
    minutes = fmin(fmax(minutes, SHORTEST_LINK_MINUTES), MAX_LINK_MINUTES);
    city_add_link(import->city, a, b, to_ticks(round(minutes * 1000) / 1000));
}

void import_link_from(Import *import, int a, int b, double minutes, LinkSource source) {
    import_link(import, a, b, minutes);
    city_set_link_source(import->city, a, b, source);
}

void import_trips(Import *import, int from, int to, double trips) {
    import->summary.trips += trips;
    if (from < 0 || to < 0)
        tally(&import->summary, DROPPED, "flows with an end outside the city", trips > 0, trips);
    else if (from == to)
        tally(&import->summary, DROPPED, "flows that begin and end at one stop", trips > 0, trips);
    else
        import->city->demand[city_at(import->city, from, to)] += trips;
}

void import_free(Import *import) {
    city_free(import->city);
    network_free(&import->existing);
    network_free(&import->fixed);
    service_free(&import->service);
    for (int i = 0; i < import->matches.count; i++)
        free(import->matches.items[i].id);
    free(import->matches.items);
    city_map_free(&import->map);
    census_free(&import->census);
    summary_free(&import->summary);
    notes_free(&import->notes);
}
