#include "report/changes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "report/values.h"

enum { STOPS_NAMED = 3 };

/* The patterns of one name. */
typedef struct {
    int count;
    const Pattern **patterns; /* the most frequent first */
    bool *calls;              /* [stops] */
} PublicLine;

static PublicLine line_of(const Service *service, const char *name, const City *city) {
    PublicLine line = {0, NEW(const Pattern *, service->count), NEW(bool, city->stops)};
    for (int p = 0; p < service->count; p++) {
        const Pattern *pattern = &service->patterns[p];
        if (strcmp(pattern->line, name) != 0)
            continue;
        int at = line.count++;
        for (; at > 0 && line.patterns[at - 1]->headway > pattern->headway; at--)
            line.patterns[at] = line.patterns[at - 1];
        line.patterns[at] = pattern;
        for (int i = 0; i < pattern->route.length; i++)
            line.calls[pattern->route.stops[i]] = true;
    }
    return line;
}

static void line_free(PublicLine *line) {
    free((void *)line->patterns);
    free(line->calls);
}

static bool same_stops(const Route *a, const Route *b) {
    if (a->one_way != b->one_way || a->length != b->length)
        return false;
    return a->one_way ? !memcmp(a->stops, b->stops, (size_t)a->length * sizeof(Stop))
                      : routes_equal(a, b);
}

/* The patterns of `own` that `other` has too. */
static int shared_patterns(const PublicLine *own, const PublicLine *other, bool same_headway) {
    int shared = 0;
    for (int p = 0; p < own->count; p++) {
        bool found = false;
        for (int q = 0; q < other->count && !found; q++)
            found = same_stops(&own->patterns[p]->route, &other->patterns[q]->route) &&
                    (!same_headway || own->patterns[p]->headway == other->patterns[q]->headway);
        shared += found;
    }
    return shared;
}

static bool alike(const PublicLine *a, const PublicLine *b, bool same_headway) {
    return a->count == b->count && shared_patterns(a, b, same_headway) == a->count &&
           shared_patterns(b, a, same_headway) == b->count;
}

static void print_minutes(FILE *text, double minutes) {
    fprintf(text, "%g", minutes < 10 ? round(10 * minutes) / 10 : round(minutes));
}

static void print_headways(FILE *text, const PublicLine *line) {
    double shortest = line->patterns[0]->headway,
           longest = line->patterns[line->count - 1]->headway;
    fputs("every ", text);
    print_minutes(text, shortest);
    if (round(longest) != round(shortest)) {
        fputs(" to ", text);
        print_minutes(text, longest);
    }
    fputs(" min", text);
    if (line->count > 2)
        fprintf(text, " on %d patterns", line->count);
}

static void print_ends(FILE *text, const PublicLine *line, const City *city) {
    const Route *route = &line->patterns[0]->route;
    Stop first = route->stops[0], last = route->stops[route->length - 1];
    fprintf(text, first == last ? "a loop from %s" : "%s",
            city_stop_name(city, first, (char[16]){0}));
    if (first != last)
        fprintf(text, " to %s", city_stop_name(city, last, (char[16]){0}));
    fprintf(text, " in %.0f min", pattern_minutes(line->patterns[0], city));
}

/* The stops that `own` calls at and `other` does not. */
static void print_own_stops(FILE *text, const char *verb, const PublicLine *own,
                            const PublicLine *other, const City *city) {
    int count = 0;
    for (int stop = 0; stop < city->stops; stop++)
        count += own->calls[stop] && !other->calls[stop];
    if (count > STOPS_NAMED)
        fprintf(text, "; %s %d stops", verb, count);
    for (int stop = 0, named = 0; count <= STOPS_NAMED && stop < city->stops; stop++)
        if (own->calls[stop] && !other->calls[stop]) {
            if (!named++)
                fprintf(text, "; %s ", verb);
            else
                fputs(named == count ? " and " : ", ", text);
            fputs(city_stop_name(city, stop, (char[16]){0}), text);
        }
}

/* Returns the kind of change. */
static const char *describe(FILE *text, const PublicLine *was, const PublicLine *now,
                            const City *city) {
    const PublicLine *either = now->count ? now : was;
    bool rerouted = was->count && now->count && !alike(was, now, false);
    int dropped = was->count - shared_patterns(was, now, false);
    if (rerouted && shared_patterns(now, was, false) == now->count) {
        fprintf(text, "loses %d of its %d patterns, and runs ", dropped, was->count);
    } else if (rerouted || !was->count || !now->count) {
        print_ends(text, either, city);
        fputs(", ", text);
    }
    print_headways(text, either);
    if (!was->count || !now->count)
        return now->count ? "new" : "dropped";
    if (alike(was, now, true))
        return "kept";
    fputs(" (today ", text);
    print_headways(text, was);
    fputs(")", text);
    print_own_stops(text, "adds", now, was, city);
    print_own_stops(text, "leaves out", was, now, city);
    return rerouted ? "rerouted" : "retimed";
}

static json_t *change_of(const City *city, const Service *today, const Service *plan,
                         const char *name) {
    PublicLine was = line_of(today, name, city), now = line_of(plan, name, city);
    char *description = NULL;
    size_t size;
    FILE *text = memory_stream(&description, &size);
    const char *change = describe(text, &was, &now, city);
    memory_stream_close(text);
    json_t *object = json_pack("{so ss so}", "line", json_text(name), "change", change,
                               "description", json_text(description));
    free(description);
    line_free(&was);
    line_free(&now);
    return object;
}

static bool named_before(const Service *service, int end, const char *name) {
    for (int p = 0; p < end; p++)
        if (strcmp(service->patterns[p].line, name) == 0)
            return true;
    return false;
}

json_t *service_changes(const City *city, const Service *today, const Service *plan) {
    json_t *changes = json_array();
    for (int p = 0; p < today->count; p++)
        if (!named_before(today, p, today->patterns[p].line))
            json_push(changes, change_of(city, today, plan, today->patterns[p].line));
    for (int p = 0; p < plan->count; p++) {
        const char *name = plan->patterns[p].line;
        if (!named_before(plan, p, name) && !named_before(today, today->count, name))
            json_push(changes, change_of(city, today, plan, name));
    }
    return changes;
}
