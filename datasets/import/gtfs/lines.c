#include "datasets/import/gtfs/lines.h"

#include "datasets/import/demand.h"
#include "transit/model/groups.h"

static const double RIDERS_A_DEPARTURE = 25;

static Pattern pattern_onto(const Pattern *pattern, const int *stop_of) {
    Pattern moved = {.line = pattern->line, .fixed = pattern->fixed, .runs = pattern->runs};
    for (int i = 0, merged = 0; i < pattern->calls.count; i++) {
        Call call = {stop_of[pattern->calls.items[i].stop], pattern->calls.items[i].minutes};
        Call *last = moved.calls.count ? &moved.calls.items[moved.calls.count - 1] : NULL;
        if (last && last->stop == call.stop) {
            last->minutes += (call.minutes - last->minutes) / ++merged;
        } else if (call.stop >= 0) {
            APPEND(moved.calls, call);
            merged = 1;
        }
    }
    return moved;
}

Patterns patterns_onto(const Timetable *timetable, const int *stop_of, Summary *summary) {
    Patterns patterns = {0};
    for (int p = 0; p < timetable->patterns.count; p++) {
        Pattern moved = pattern_onto(&timetable->patterns.items[p], stop_of);
        if (moved.calls.count >= 2) {
            APPEND(patterns, moved);
        } else {
            free(moved.calls.items);
            tally(summary, DROPPED, "variants of lines with under two stops in the city", 1, 0);
        }
    }
    return patterns;
}

void link_gaps(Import *import, const Patterns *patterns, const Point *metres,
               double minutes_a_metre) {
    int *groups = NEW(int, import->city->stops);
    groups_of_links(groups, import->city);
    for (int p = 0; p < patterns->count; p++) {
        const Call *calls = patterns->items[p].calls.items;
        for (int i = 1; i < patterns->items[p].calls.count; i++) {
            int a = calls[i - 1].stop, b = calls[i].stop;
            if (!groups_join(groups, a, b))
                continue;
            import_link(import, a, b, minutes_a_metre * distance(metres[a], metres[b]));
            tally(&import->summary, ADDED, "links where a line runs but no street is known", 1, 0);
        }
    }
    free(groups);
}

double time_against_timetable(const City *city, const Patterns *patterns, bool fixed) {
    Graph graph = graph_of_links(city);
    Search search = search_new(&graph);
    double driven = 0, timetabled = 0;
    for (int p = 0; p < patterns->count; p++) {
        const Pattern *pattern = &patterns->items[p];
        for (int i = 1; pattern->fixed == fixed && i < pattern->calls.count; i++) {
            Call from = pattern->calls.items[i - 1], to = pattern->calls.items[i];
            Ticks link = city->link[city_at(city, from.stop, to.stop)];
            driven +=
                link != NO_WAY ? to_minutes(link) : search_between(&search, from.stop, to.stop);
            timetabled += to.minutes - from.minutes;
        }
    }
    search_free(&search);
    graph_free(&graph);
    return timetabled > 0 ? driven / timetabled : 0;
}

double *service_levels(const Patterns *patterns, int stops) {
    double *levels = NEW(double, stops);
    for (int p = 0; p < patterns->count; p++)
        for (int i = 0; i < patterns->items[p].calls.count; i++)
            levels[patterns->items[p].calls.items[i].stop] += patterns->items[p].runs;
    return levels;
}

void model_from_service(Import *import, const Patterns *patterns, double trips,
                        double typical_minutes) {
    double *levels = service_levels(patterns, import->city->stops), departures = 0;
    for (int p = 0; p < patterns->count; p++)
        departures += patterns->items[p].runs;
    trips = trips > 0 ? trips : RIDERS_A_DEPARTURE * departures;
    model_demand(import, levels, levels, trips, typical_minutes);
    remark(&import->summary,
           "Demand is modelled from how often each stop is served: %.0f trips an "
           "hour (`trips`).",
           trips);
    free(levels);
}
