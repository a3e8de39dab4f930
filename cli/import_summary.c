/* What an import did, for people and for scripts. */
#include <stdio.h>

#include "cli/import.h"
#include "cli/messages.h"
#include "cli/metrics.h"

static const char *const FATE_NAMES[FATES] = {"kept", "merged", "added", "changed", "dropped"};

/* To be freed. */
static char *skipped_rows(const Tally *skipped) {
    return format_text("%s: skipped %ld row%s: %s%s%s", skipped->first, skipped->count,
                       skipped->count == 1 ? "" : "s, from this one on", skipped->what,
                       skipped->cause ? "; here " : "", skipped->cause ? skipped->cause : "");
}

static void print_warning(const char *message) {
    char *text = message_with_flags(message);
    fprintf(stderr, "warning: %s\n", text);
    free(text);
}

void print_warnings(Import *import) {
    print_notes(&import->notes);
    for (int i = 0; i < import->summary.tallies.count; i++)
        if (import->summary.tallies.items[i].first) {
            char *text = skipped_rows(&import->summary.tallies.items[i]);
            print_warning(text);
            free(text);
        }
    for (int i = 0; i < import->summary.warnings.count; i++)
        print_warning(import->summary.warnings.items[i]);
}

static double percent(const Import *import, double trips) {
    return 100 * trips / import->summary.trips;
}

static int count_links(const City *city) {
    return city->first_neighbour[city->stops] / 2;
}

static void print_tallies(const Import *import) {
    for (Fate fate = 0; fate < FATES; fate++)
        for (int i = 0; i < import->summary.tallies.count; i++) {
            const Tally *line = &import->summary.tallies.items[i];
            if (line->fate != fate)
                continue;
            char *what = message_with_flags(line->what);
            printf("  %-7s %8ld %s", FATE_NAMES[fate], line->count, what);
            free(what);
            if (line->trips > 0)
                printf(" (%.3g %% of demand)", percent(import, line->trips));
            putchar('\n');
        }
}

static void print_text(const ImportJob *job) {
    const Import *import = &job->import;
    const City *city = import->city;
    Limits limits = import->info.limits;
    printf("Wrote %s: %d stops, %d links and %.0f %strips.\n", job->output.out, city->stops,
           count_links(city), city->total_demand, city->demand_modelled ? "modelled " : "");
    printf("  %-7s %8d pairs of stops with trips (%.1f %% of demand)\n", FATE_NAMES[KEPT],
           city->demand_pairs, percent(import, city->total_demand));
    print_tallies(import);
    for (int i = 0; i < import->summary.remarks.count; i++) {
        char *text = message_with_flags(import->summary.remarks.items[i]);
        puts(text);
        free(text);
    }
    if (import->service.count)
        printf("Today's service is in %s: %d patterns, and %.1f buses in service. Without layovers "
               "that is %.1f, against %.1f in the timetable.\n",
               import->info.service, import->service.count,
               imported_buses(import, import->info.layover), imported_buses(import, 0),
               import->timetabled_buses);
    if (import->existing.count) {
        Problem problem = imported_problem(import);
        Outcome today = score_network(&problem, &import->existing).outcome;
        printf("Today's network is in %s, without headways: mean trip time %.2f min, total route "
               "time %.2f min.\n",
               import->info.existing, today.trip_minutes, today.route_minutes);
    }
    if (import->fixed.count)
        printf("Lines of the modes that are not planned are in %s, and stay in every plan.\n",
               import->info.fixed);
    printf("Plans will have %d route%s of %d to %d stops.\n", limits.routes,
           limits.routes == 1 ? "" : "s", limits.min_stops, limits.max_stops);
}

static json_t *message_to_json(const char *message) {
    char *text = message_with_flags(message);
    json_t *string = json_string(text);
    free(text);
    return string;
}

static json_t *tallies_to_json(const Import *import) {
    json_t *tallies = json_array();
    for (int i = 0; i < import->summary.tallies.count; i++) {
        const Tally *line = &import->summary.tallies.items[i];
        json_array_append_new(tallies, json_pack("{ss so sI sf}", "fate", FATE_NAMES[line->fate],
                                                 "what", message_to_json(line->what), "count",
                                                 (json_int_t)line->count, "demand_percent",
                                                 percent(import, line->trips)));
    }
    return tallies;
}

static void print_object(const ImportJob *job) {
    const Import *import = &job->import;
    const City *city = import->city;
    Limits limits = import->info.limits;
    json_t *remarks = json_array();
    for (int i = 0; i < import->summary.remarks.count; i++)
        json_array_append_new(remarks, message_to_json(import->summary.remarks.items[i]));
    json_t *object = json_pack(
        "{si si sf sf sb si si si si si so so}", "stops", city->stops, "links", count_links(city),
        "trips", city->total_demand, "trips_read", import->summary.trips, "demand_modelled",
        city->demand_modelled, "routes", limits.routes, "min_stops", limits.min_stops, "max_stops",
        limits.max_stops, "existing_routes", import->existing.count, "fixed_routes",
        import->fixed.count, "tallies", tallies_to_json(import), "remarks", remarks);
    if (import->existing.count) {
        Problem problem = imported_problem(import);
        Score score = score_network(&problem, &import->existing);
        json_object_set_new(object, "existing", score_to_json(&problem, &import->existing, &score));
    }
    json_t *warnings = json_array();
    for (int i = 0; i < import->summary.warnings.count; i++)
        json_array_append_new(warnings, message_to_json(import->summary.warnings.items[i]));
    json_object_set_new(object, "warnings", warnings);
    json_object_set_new(object, "walks", json_integer(city->walk_count));
    if (import->service.count)
        json_object_update_new(object,
                               json_pack("{si sf sf sf sf}", "patterns", import->service.count,
                                         "layover", import->info.layover, "buses_in_service",
                                         imported_buses(import, import->info.layover),
                                         "buses_without_layover", imported_buses(import, 0),
                                         "timetabled_buses", import->timetabled_buses));
    json_object_set_new(object, "out", json_string(job->output.out));
    print_json(object);
    json_decref(object);
}

void print_summary(const ImportJob *job) {
    (job->json ? print_object : print_text)(job);
}
