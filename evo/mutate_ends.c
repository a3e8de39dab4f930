#include "evo/course.h"

/* Mostly 0 or 1, and each further one half as often. */
static int a_few(Rng *rng) {
    return __builtin_ctz(quick_next(rng) | 1U << 5);
}

static bool redraw(Course *course, const Route *route) {
    int cut = a_few(course->rng), grown = a_few(course->rng);
    if (cut + grown == 0)
        cut = grown = 1;
    course_follow(course, route, 0, route->length - 1);
    course_cut(course, cut);
    if (quick_below(course->rng, 2))
        course_turn(course);
    course_wander(course, grown);
    return true;
}

bool mutate_ends(const Planner *planner, Worker *worker, int count, Episode *episodes,
                 Error *error) {
    return redraw_one(planner, count, episodes, redraw);
}
