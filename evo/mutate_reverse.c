#include "evo/course.h"

/* Takes a link from one of the route's stops to a later one. From there it runs back along the
 * route, and goes on to the rest if a link leads there. Or the route is a ring, and opens anew. */
static bool redraw(Course *course, const Route *route) {
    int last = route->length - 1;
    int to = quick_below(course->rng, 2) ? last : quick_below(course->rng, route->length);
    int from = route_place(route, random_neighbour(course->city, route->stops[to], course->rng));
    if (from < 0 || from >= to - 1)
        return false;
    if (to == last && from == 0) {
        int cut = quick_below(course->rng, last);
        return course_follow(course, route, cut + 1, last) && course_follow(course, route, 0, cut);
    }
    course_follow(course, route, 0, from);
    course_follow(course, route, to, from + 1);
    return to == last || (linked(course->city, course_back(course), route->stops[to + 1]) &&
                          course_follow(course, route, to + 1, last));
}

bool mutate_reverse(const Planner *planner, Worker *worker, int count, Episode *episodes,
                    Error *error) {
    return redraw_one(planner, count, episodes, redraw);
}
