#include "evo/course.h"

#include "base/memory.h"

/* Where route time is dear, the routes that coverage can spare crowd onto the cheapest streets. */
static bool redraw(Course courses[2], const Route *a, const Route *b) {
    int changed = 1 + quick_below(courses->rng, 3);
    course_follow(&courses[0], b, 0, b->length - 1);
    course_cut(&courses[0], max_int(b->length - a->length, 0) + changed);
    if (quick_below(courses->rng, 2))
        course_turn(&courses[0]);
    course_wander(&courses[0], changed);
    return course_follow(&courses[1], b, 0, b->length - 1);
}

bool mutate_imitate(const Planner *planner, Worker *worker, int count, Episode *episodes,
                    Error *error) {
    return redraw_two(planner, count, episodes, redraw);
}
