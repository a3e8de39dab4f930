#include "evo/course.h"

#include "base/memory.h"

/* Leaves the route for up to two stops at random, and then heads for a later stop of it by the
 * shortest path, rejoining at the first that it meets. */
static bool redraw(Course *course, const Route *route) {
    const City *city = course->city;
    int last = route->length - 1, from = quick_below(course->rng, last);
    int reach = 4 << quick_below(course->rng, 3);
    int to = min_int(from + 2 + quick_below(course->rng, reach), last);
    const Stop *next = city->before + city_at(city, route->stops[to], 0);
    course_follow(course, route, 0, from);
    course_wander(course, quick_below(course->rng, 3));
    int place;
    while ((place = route_place(route, course_back(course))) < to)
        if (!course_add(course, next[course_back(course)]))
            return false;
    return place == last || course_follow(course, route, place + 1, last);
}

bool mutate_detour(const Planner *planner, Worker *worker, int count, Episode *episodes,
                   Error *error) {
    return redraw_one(planner, count, episodes, redraw);
}
