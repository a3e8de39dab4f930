#include "evo/course.h"

static bool redraw(Course *course, const Route *route) {
    int inner = route->length - 2, first = quick_below(course->rng, route->length);
    for (int i = 0; i < inner; i++) {
        int at = 1 + (first + i) % inner;
        if (linked(course->city, route->stops[at - 1], route->stops[at + 1]))
            return course_follow(course, route, 0, at - 1) &&
                   course_follow(course, route, at + 1, route->length - 1);
    }
    return false;
}

bool mutate_drop(const Planner *planner, Worker *worker, int count, Episode *episodes,
                 Error *error) {
    return redraw_one(planner, count, episodes, redraw);
}
