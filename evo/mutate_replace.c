#include "evo/course.h"

static bool redraw(Course *course, const Route *route) {
    if (route->length < 3)
        return false;
    int at = 1 + quick_below(course->rng, route->length - 2);
    int stop = random_between(course, route, route->stops[at - 1], route->stops[at + 1]);
    return stop >= 0 && course_follow(course, route, 0, at - 1) && course_add(course, stop) &&
           course_follow(course, route, at + 1, route->length - 1);
}

bool mutate_replace(const Planner *planner, Worker *worker, int count, Episode *episodes,
                    Error *error) {
    return redraw_one(planner, count, episodes, redraw);
}
