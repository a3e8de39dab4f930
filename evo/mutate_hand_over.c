#include "evo/course.h"

static bool can_leave(const City *city, const Route *route, int at) {
    return at == 0 || at == route->length - 1 ||
           linked(city, route->stops[at - 1], route->stops[at + 1]);
}

/* The place on the route that the stop can follow, or -1. */
static int place_to_join(const City *city, const Route *route, int stop) {
    if (route_visits(route, stop))
        return -1;
    for (int at = route->length - 1; at >= 0; at--)
        if (linked(city, stop, route->stops[at]) &&
            (at == route->length - 1 || linked(city, stop, route->stops[at + 1])))
            return at;
    return -1;
}

static bool redraw(Course courses[2], const Route *a, const Route *b) {
    int first = quick_below(courses->rng, a->length);
    for (int i = 0; i < a->length; i++) {
        int at = (first + i) % a->length;
        int after =
            can_leave(courses->city, a, at) ? place_to_join(courses->city, b, a->stops[at]) : -1;
        if (after < 0)
            continue;
        for (int k = 0; k < a->length; k++)
            if (k != at)
                course_add(&courses[0], a->stops[k]);
        course_follow(&courses[1], b, 0, after);
        course_add(&courses[1], a->stops[at]);
        return after == b->length - 1 || course_follow(&courses[1], b, after + 1, b->length - 1);
    }
    return false;
}

bool mutate_hand_over(const Planner *planner, Worker *worker, int count, Episode *episodes,
                      Error *error) {
    return redraw_two(planner, count, episodes, redraw);
}
