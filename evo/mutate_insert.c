#include "evo/course.h"

static bool redraw(Course *course, const Route *route) {
    int at = quick_below(course->rng, route->length - 1);
    int stop = random_between(course, route, route->stops[at], route->stops[at + 1]);
    return stop >= 0 && course_follow(course, route, 0, at) && course_add(course, stop) &&
           course_follow(course, route, at + 1, route->length - 1);
}

bool mutate_insert(const Planner *planner, Worker *worker, int count, Episode *episodes,
                   Error *error) {
    return redraw_one(planner, count, episodes, redraw);
}
