/* A search's routes as the door-to-door evaluator takes them: a stack of one-way runs. */
#pragma once

#include "evo/redesign/service_problem.h"

typedef struct {
    const ServiceProblem *problem;
    int count, hops;
    LineRun *runs;
    bool *changed;   /* [runs]: is not as today, and so must hold its riders */
    double *minutes; /* of the hops of all runs but ways back */
    int minutes_used;
    int most_runs, most_hops; /* with all of a network's routes and two more */
} LineRuns;

typedef struct {
    int count, hops, minutes_used;
} LineRunsMark;

/* With the fixed lines on it. */
LineRuns line_runs_new(const ServiceProblem *problem);
void line_runs_free(LineRuns *runs);

/* The route's stops must stay as they are while it is there. */
void line_runs_add(LineRuns *runs, const Route *route);

static inline LineRunsMark line_runs_mark(const LineRuns *runs) {
    return (LineRunsMark){runs->count, runs->hops, runs->minutes_used};
}

static inline void line_runs_rewind(LineRuns *runs, LineRunsMark mark) {
    runs->count = mark.count;
    runs->hops = mark.hops;
    runs->minutes_used = mark.minutes_used;
}
