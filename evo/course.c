#include "evo/course.h"

#include <string.h>

#include "base/memory.h"

enum { RIVALS = 3, LOOK_BACK = 3 };

void course_begin(Course *course, const Problem *problem, Rng *rng) {
    course->problem = problem;
    course->city = problem->city;
    course->rng = rng;
    course->length = 0;
    course->thrifty = quick_uniform(rng) < 1 - problem->alpha;
    memset(course->holds, 0, (size_t)(course->city->stops / 64 + 1) * sizeof *course->holds);
}

static void flip(Course *course, int stop) {
    course->holds[(unsigned)stop / 64] ^= (uint64_t)1 << (unsigned)stop % 64;
}

bool course_add(Course *course, int stop) {
    if (course_holds(course, stop))
        return false;
    flip(course, stop);
    course->stops[course->length++] = (Stop)stop;
    return true;
}

bool course_follow(Course *course, const Route *route, int from, int to) {
    int step = from <= to ? 1 : -1;
    for (int i = from; i != to + step; i += step)
        if (!course_add(course, route->stops[i]))
            return false;
    return true;
}

bool course_drive(Course *course, int stop) {
    const Stop *next = course->city->before + city_at(course->city, stop, 0);
    while (course_back(course) != stop)
        if (next[course_back(course)] < 0 || !course_add(course, next[course_back(course)]))
            return false;
    return true;
}

int random_neighbour(const City *city, int stop, Rng *rng) {
    int first = city->first_neighbour[stop];
    return city->neighbours[first + quick_below(rng, city->first_neighbour[stop + 1] - first)];
}

/* The time that going on to `next` wastes: all of it to the operator, and to riders from a few
 * stops back what it adds to their shortest drive. */
static Ticks waste(const Course *course, int next) {
    const City *city = course->city;
    Ticks hop = city->link[city_at(city, course_back(course), next)];
    int origin = course->stops[max_int(course->length - 1 - LOOK_BACK, 0)];
    return course->thrifty ? hop : hop - city->drive[city_at(city, origin, next)];
}

/* The least wasteful of a few new neighbours at random, or -1. */
static int next_stop(Course *course) {
    const City *city = course->city;
    Stop choices[MAX_CITY_STOPS];
    int back = course_back(course), count = 0;
    for (int i = city->first_neighbour[back]; i < city->first_neighbour[back + 1]; i++) {
        choices[count] = city->neighbours[i];
        count += !course_holds(course, city->neighbours[i]);
    }
    if (!count)
        return -1;
    int next = choices[quick_below(course->rng, count)];
    for (int rivals = RIVALS; rivals > 0; rivals--) {
        int other = choices[quick_below(course->rng, count)];
        next = waste(course, other) < waste(course, next) ? other : next;
    }
    return next;
}

bool course_wander(Course *course, int stops) {
    for (; stops > 0; stops--) {
        int next = next_stop(course);
        if (next < 0)
            return false;
        course_add(course, next);
    }
    return true;
}

void course_cut(Course *course, int stops) {
    for (; stops > 0 && course->length > 1; stops--)
        flip(course, course->stops[--course->length]);
}

void course_turn(Course *course) {
    route_reverse(&(Route){.length = course->length, .stops = course->stops});
}

/* Takes the back on to a terminal, or failing that back to one. */
static void reach_terminal(Course *course, int shortest, int longest) {
    const bool *terminal = course->city->terminal;
    if (terminal[course_back(course)])
        return;
    bool onward = course->length <= shortest || quick_below(course->rng, 2);
    while (onward && !terminal[course_back(course)] && course->length < longest)
        onward = course_wander(course, 1);
    while (!terminal[course_back(course)] && course->length > 1)
        course_cut(course, 1);
}

bool course_mend(Course *course, const Route *old) {
    int shortest = course->problem->limits.min_stops, longest = route_room(course->problem);
    int least = shortest, most = longest;
    /* A route that presses against a limit is likely to do best there. */
    if (course->length != old->length && quick_below(course->rng, 4)) {
        least = old->length == longest ? longest : least;
        most = old->length == shortest ? shortest : most;
    }
    if (course->length > most) {
        course_turn(course);
        course_cut(course, course->length - most);
    }
    if (course->length < least && quick_below(course->rng, 2))
        course_turn(course);
    if (!course_wander(course, least - course->length)) {
        course_turn(course);
        course_wander(course, least - course->length);
    }
    const bool *terminal = course->city->terminal;
    for (int end = 0; end < 2 && !(terminal[course->stops[0]] && terminal[course_back(course)]);
         end++) {
        course_turn(course);
        reach_terminal(course, shortest, longest);
    }
    return course->length >= max_int(2, min_int(shortest, old->length)) &&
           terminal[course->stops[0]] && terminal[course_back(course)];
}

void course_write(const Course *course, Route *route) {
    route->length = course->length;
    memcpy(route->stops, course->stops, (size_t)course->length * sizeof(Stop));
}

int random_between(const Course *course, const Route *route, int a, int b) {
    const City *city = course->city;
    int chosen = -1, seen = 0;
    for (int i = city->first_neighbour[a]; i < city->first_neighbour[a + 1]; i++) {
        int stop = city->neighbours[i];
        if (linked(city, b, stop) && !route_visits(route, stop) &&
            (!seen++ || quick_below(course->rng, seen) == 0))
            chosen = stop;
    }
    return chosen;
}

static Route *turned_at_random(Episode *episode, int route) {
    if (quick_below(&episode->rng, 2))
        route_reverse(&episode->network->routes[route]);
    return &episode->network->routes[route];
}

bool redraw_one(const Planner *planner, int count, Episode *episodes,
                bool (*redraw)(Course *course, const Route *route)) {
    for (Episode *episode = episodes; episode < episodes + count; episode++) {
        Route *route =
            turned_at_random(episode, quick_below(&episode->rng, episode->network->count));
        Course course;
        course_begin(&course, planner->problem, &episode->rng);
        if (redraw(&course, route) && course_mend(&course, route))
            course_write(&course, route);
    }
    return true;
}

bool redraw_two(const Planner *planner, int count, Episode *episodes,
                bool (*redraw)(Course courses[2], const Route *a, const Route *b)) {
    for (Episode *episode = episodes; episode < episodes + count; episode++) {
        int routes = episode->network->count, first = quick_below(&episode->rng, routes);
        if (routes < 2)
            continue;
        Route *a = turned_at_random(episode, first);
        Route *b = turned_at_random(episode,
                                    (first + 1 + quick_below(&episode->rng, routes - 1)) % routes);
        Course courses[2];
        course_begin(&courses[0], planner->problem, &episode->rng);
        course_begin(&courses[1], planner->problem, &episode->rng);
        if (redraw(courses, a, b) && course_mend(&courses[0], a) && course_mend(&courses[1], b)) {
            course_write(&courses[0], a);
            course_write(&courses[1], b);
        }
    }
    return true;
}
