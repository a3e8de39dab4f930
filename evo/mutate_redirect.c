#include "evo/course.h"

enum { DESTINATIONS = 3 };

/* Of a few stops at random, that to which the course's front sends the most riders the furthest. */
static int destination(const Course *course) {
    const City *city = course->city;
    int chosen = 0;
    double most = -1;
    for (int i = quick_below(course->rng, DESTINATIONS); i >= 0; i--) {
        int stop = quick_below(course->rng, city->stops);
        size_t pair = city_at(city, course->stops[0], stop);
        double riding = city->demand[pair] * (double)city->drive[pair];
        if (riding > most) {
            most = riding;
            chosen = stop;
        }
    }
    return chosen;
}

static bool redraw(Course *course, const Route *route) {
    int kept = quick_below(course->rng, route->length + 1);
    if (kept)
        course_follow(course, route, 0, kept - 1);
    else
        course_add(course, quick_below(course->rng, course->city->stops));
    course_drive(course, destination(course));
    if (quick_below(course->rng, 4))
        course_turn(course); /* so that what is kept survives any excess */
    return true;
}

bool mutate_redirect(const Planner *planner, Worker *worker, int count, Episode *episodes,
                     Error *error) {
    return redraw_one(planner, count, episodes, redraw);
}
