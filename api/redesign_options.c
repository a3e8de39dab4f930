#include "api/redesign_options.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "datasets/formats/stop_index.h"
#include "transit/eval/fleet.h"

static const double SHORTEST_LINE = 10, LONGEST_LINE = 90, LONGEST_DETOUR = 15; /* minutes */
static const double MOST_DEPARTURES = 1000;

RedesignOptions redesign_defaults(void) {
    return (RedesignOptions){.problem = problem_defaults(),
                             .service = service_defaults(),
                             .device = device_defaults(),
                             .settings.method = METHOD_AUTO,
                             .headways = "3,4,5,6,7.5,10,12,15,20,24,30,40,60",
                             .bus_capacity = -1,
                             .demand_hours = default_fleet_rules().demand_hours,
                             .min_line_minutes = -1,
                             .max_line_minutes = -1,
                             .max_detour = -1,
                             .max_walk = 6.5,
                             .max_loss = -1,
                             .change_at_most = -1};
}

/* Adds the text's items, without the spaces round them. */
static void split_at_commas(const char *text, Notes *items) {
    do {
        text += strspn(text, " ");
        int length = (int)strcspn(text, ","), kept = length;
        while (kept > 0 && text[kept - 1] == ' ')
            kept--;
        notes_add(items, "%.*s", kept, text);
        text += length;
    } while (*text++);
}

static bool read_number(const char *text, double least, double most, double *number) {
    char *end;
    *number = strtod(text, &end);
    return end != text && !*end && !strpbrk(text, "xX") && *number >= least && *number <= most;
}

static bool add_headway(LineRules *rules, const char *text, Error *error) {
    double minutes;
    if (!read_number(text, MIN_HEADWAY, MAX_HEADWAY, &minutes))
        return fail_input(error,
                          "`headways` takes minutes from %g to %g with commas between, not '%s'",
                          MIN_HEADWAY, MAX_HEADWAY, text);
    int at = 0;
    while (at < rules->headway_count && rules->headways[at] < minutes)
        at++;
    if (at < rules->headway_count && rules->headways[at] == minutes)
        return true;
    if (rules->headway_count == MAX_HEADWAYS)
        return fail_input(error, "`headways` takes at most %d", MAX_HEADWAYS);
    memmove(rules->headways + at + 1, rules->headways + at,
            (size_t)(rules->headway_count++ - at) * sizeof(double));
    rules->headways[at] = minutes;
    return true;
}

static bool read_headways(LineRules *rules, const char *text, Error *error) {
    Notes items = {0};
    split_at_commas(text, &items);
    bool ok = true;
    for (int i = 0; ok && i < items.count; i++)
        ok = add_headway(rules, items.lines[i], error);
    notes_free(&items);
    return ok;
}

/* A name may itself hold a comma. */
static void read_kept(NamedRules *named, TextItems keep, const Service *today) {
    for (int i = 0; i < keep.count; i++) {
        bool whole = false;
        for (int p = 0; p < today->count; p++)
            whole = whole || strcmp(today->patterns[p].line, keep.texts[i]) == 0;
        if (whole)
            notes_add(&named->keep, "%s", keep.texts[i]);
        else
            split_at_commas(keep.texts[i], &named->keep);
    }
    named->rules.keep_count = named->keep.count;
    named->rules.keep = (const char *const *)named->keep.lines;
}

static int stop_before(const StopIndex *index, const char *text, const char *end) {
    char *id = format_text("%.*s", (int)(end - text), text);
    int stop = stop_index_find(index, id);
    free(id);
    return stop;
}

static bool add_requirement(NamedRules *named, const StopIndex *index, const char *text,
                            Error *error) {
    const char *colon = strrchr(text, ':');
    double departures;
    if (!colon || !read_number(colon + 1, 0, MOST_DEPARTURES, &departures))
        return fail_input(error,
                          "`require` takes a stop's id and up to %g departures an hour, as in "
                          "750449:4, not '%s'",
                          MOST_DEPARTURES, text);
    int stop = stop_before(index, text, colon), count = named->rules.requirement_count;
    if (stop < 0)
        return fail_input(error, "`require`: the city has no stop '%.*s'", (int)(colon - text),
                          text);
    named->requirements = reallocate(named->requirements, count + 1U, sizeof(Requirement));
    named->requirements[named->rules.requirement_count++] = (Requirement){(Stop)stop, departures};
    named->rules.requirements = named->requirements;
    return true;
}

/* Ids may hold hyphens, so each is tried as the one between them. */
static bool add_avoided(NamedRules *named, const StopIndex *index, const char *text, Error *error) {
    const City *city = index->city;
    bool stops_exist = false;
    for (const char *hyphen = strchr(text, '-'); hyphen; hyphen = strchr(hyphen + 1, '-')) {
        int a = stop_before(index, text, hyphen), b = stop_index_find(index, hyphen + 1);
        stops_exist = stops_exist || (a >= 0 && b >= 0);
        if (a < 0 || b < 0 || city->link[city_at(city, a, b)] == NO_WAY)
            continue;
        named->avoided =
            reallocate(named->avoided, named->rules.avoided_count + 1U, sizeof(StopPair));
        named->avoided[named->rules.avoided_count++] = (StopPair){(Stop)a, (Stop)b};
        named->rules.avoided = named->avoided;
        return true;
    }
    return fail_input(error,
                      stops_exist
                          ? "`avoid`: the city has no link '%s'"
                          : "`avoid` takes the ids of two stops of the city, as in A-B, not '%s'",
                      text);
}

typedef bool AddItem(NamedRules *named, const StopIndex *index, const char *text, Error *error);

/* An id may itself hold a comma, so a text is first tried as one item. */
static bool read_items(NamedRules *named, const City *city, TextItems given, AddItem *add,
                       Error *error) {
    StopIndex *index = NEW(StopIndex, 1);
    stop_index_build(index, city);
    Notes items = {0};
    Error not_one_item;
    for (int i = 0; i < given.count; i++)
        if (!add(named, index, given.texts[i], &not_one_item))
            split_at_commas(given.texts[i], &items);
    bool ok = true;
    for (int i = 0; ok && i < items.count; i++)
        ok = add(named, index, items.lines[i], error);
    notes_free(&items);
    free(index);
    return ok;
}

static bool settle_line_minutes(LineRules *rules, const RedesignOptions *options, const City *city,
                                const Service *today, Error *error) {
    double longest = fmax(LONGEST_LINE, 2 * options->min_line_minutes);
    for (int p = 0; p < today->count; p++)
        if (pattern_is_bus(&today->patterns[p]))
            longest = fmax(longest, pattern_minutes(&today->patterns[p], city));
    rules->max_line_minutes = options->max_line_minutes < 0 ? longest : options->max_line_minutes;
    rules->min_line_minutes = options->min_line_minutes < 0
                                  ? fmin(SHORTEST_LINE, rules->max_line_minutes / 2)
                                  : options->min_line_minutes;
    return rules->min_line_minutes <= rules->max_line_minutes ||
           fail_input(error, "`min_line_minutes` %g is more than `max_line_minutes` %g",
                      rules->min_line_minutes, rules->max_line_minutes);
}

bool rules_from_options(NamedRules *named, const RedesignOptions *options,
                        const ServiceRules *rules, const City *city, const Service *today,
                        Error *error) {
    /* Modelled demand is not a count of riders, so it says nothing of how full a bus is. */
    double usual_capacity = city->demand_modelled ? 0 : default_fleet_rules().bus_capacity;
    named->rules = (LineRules){
        .perception = rules->perception,
        .layover = rules->layover,
        .whole_buses = options->whole_buses,
        .limits = options->problem.limits,
        .bus_capacity = options->bus_capacity < 0 ? usual_capacity : options->bus_capacity,
        .demand_hours = options->demand_hours,
        .max_detour = options->max_detour >= 0 ? options->max_detour
                      : today->count           ? LONGEST_DETOUR
                                               : INFINITY,
        .max_walk = options->max_walk,
        .max_loss = options->max_loss < 0 ? INFINITY : options->max_loss,
        .most_changes = options->change_at_most,
        .guessed_links = options->guessed_links,
    };
    read_kept(named, options->keep, today);
    return read_headways(&named->rules, options->headways, error) &&
           settle_line_minutes(&named->rules, options, city, today, error) &&
           read_items(named, city, options->require, add_requirement, error) &&
           read_items(named, city, options->avoid, add_avoided, error);
}

void named_rules_free(NamedRules *named) {
    notes_free(&named->keep);
    free(named->requirements);
    free(named->avoided);
}
