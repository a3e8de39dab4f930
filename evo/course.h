/* A route as a move pieces it together. A course grows at its back and never holds a stop twice. */
#pragma once

#include "evo/mutator.h"

typedef struct {
    const Problem *problem;
    const City *city;
    Rng *rng;
    bool thrifty; /* wanders along short links by preference */
    int length;
    uint64_t holds[MAX_CITY_STOPS / 64 + 1]; /* a bit for each stop */
    Stop stops[MAX_CITY_STOPS];
} Course;

void course_begin(Course *course, const Problem *problem, Rng *rng);

static inline bool course_holds(const Course *course, int stop) {
    return course->holds[(unsigned)stop / 64] >> (unsigned)stop % 64 & 1;
}

static inline Stop course_back(const Course *course) {
    return course->stops[course->length - 1];
}

static inline bool linked(const City *city, int a, int b) {
    return city->link[city_at(city, a, b)] != NO_WAY;
}

/* These four add stops for as long as they are new, and return whether all were. The caller sees
 * to it that a link leads to the first. */
bool course_add(Course *course, int stop);
bool course_follow(Course *course, const Route *route, int from,
                   int to);                    /* either way; both count */
bool course_drive(Course *course, int stop);   /* by the shortest path */
bool course_wander(Course *course, int stops); /* at random */

void course_cut(Course *course, int stops); /* off the back, leaving at least one */
void course_turn(Course *course);

/* Cuts or grows the course until it is a legal route in place of `old`, and returns whether it
 * could. It may stay too short if `old` was no longer. Excess goes from the front. */
bool course_mend(Course *course, const Route *old);
void course_write(const Course *course, Route *route);

/* A neighbour of `stop` at random. */
int random_neighbour(const City *city, int stop, Rng *rng);

/* A stop at random that neighbours both `a` and `b` and is not on the route, or -1. */
int random_between(const Course *course, const Route *route, int a, int b);

/* What a Mutator does, given how to redraw one route or two. They come turned at random, and each
 * course comes empty. Nothing changes unless `redraw` returns true and the courses can be mended.
 */
bool redraw_one(const Planner *planner, int count, Episode *episodes,
                bool (*redraw)(Course *course, const Route *route));
bool redraw_two(const Planner *planner, int count, Episode *episodes,
                bool (*redraw)(Course courses[2], const Route *a, const Route *b));
