#include "transit/eval/connectivity.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "transit/model/groups.h"

static int *top_of(const Connectivity *stack) {
    return stack->parents + (size_t)stack->top * stack->stops;
}

static int by_cluster(const void *a, const void *b) {
    const Member *first = a, *second = b;
    return first->cluster != second->cluster ? first->cluster - second->cluster
                                             : first->stop - second->stop;
}

static void list_members(Connectivity *stack, const City *city) {
    int *clusters = NEW(int, city->stops);
    bool *has_demand = NEW(bool, city->stops);
    groups_reset(clusters, city->stops);
    for (int from = 0; from < city->stops; from++)
        for (int to = 0; to < city->stops; to++)
            if (city->demand[city_at(city, from, to)] > 0 && groups_join(clusters, to, from))
                has_demand[from] = has_demand[to] = true;
    for (int stop = 0; stop < city->stops; stop++)
        if (has_demand[stop])
            stack->members[stack->member_count++] = (Member){groups_find(clusters, stop), stop};
    qsort(stack->members, (size_t)stack->member_count, sizeof(Member), by_cluster);
    free(clusters);
    free(has_demand);
}

Connectivity connectivity_new(const IncrementalTimes *fixed) {
    const Problem *problem = fixed->scale->problem;
    int stops = problem->city->stops;
    Connectivity stack = {.stops = stops,
                          .parents = NEW(int, MAX_LEVELS *stops),
                          .members = NEW(Member, stops),
                          .pieces = NEW(Member, stops),
                          .marks = NEW(uint64_t, stops)};
    list_members(&stack, problem->city);
    groups_reset(stack.parents, stops);
    for (int r = 0; r < problem->fixed.count; r++)
        if (!problem->fixed.routes[r].one_way)
            connectivity_add(&stack, &problem->fixed.routes[r]);
    for (int a = 0; a < stops && !fixed->scale->symmetric; a++)
        for (int b = 0; b < a; b++)
            if (times_connects(fixed, a, b) && times_connects(fixed, b, a))
                groups_join(stack.parents, a, b);
    return stack;
}

void connectivity_free(Connectivity *stack) {
    free(stack->parents);
    free(stack->members);
    free(stack->pieces);
    free(stack->marks);
}

void connectivity_push(Connectivity *stack) {
    memcpy(top_of(stack) + stack->stops, top_of(stack), (size_t)stack->stops * sizeof(int));
    stack->top++;
}

void connectivity_pop(Connectivity *stack) {
    stack->top--;
}

void connectivity_add(Connectivity *stack, const Route *route) {
    int *parents = top_of(stack), group = groups_find(parents, route->stops[0]);
    for (int i = 1; i < route->length; i++)
        parents[groups_find(parents, route->stops[i])] = group;
}

void connectivity_settle(Connectivity *stack) {
    int *parents = top_of(stack);
    for (int stop = 0; stop < stack->stops; stop++)
        parents[stop] = groups_find(parents, stop);
    stack->piece_count = 0;
    for (int i = 0; i < stack->member_count; i++) {
        Member piece = {stack->members[i].cluster, parents[stack->members[i].stop]};
        stack->mark += i == 0 || piece.cluster != stack->members[i - 1].cluster;
        if (stack->marks[piece.stop] != stack->mark)
            stack->pieces[stack->piece_count++] = piece;
        stack->marks[piece.stop] = stack->mark;
    }
}

int connectivity_gaps(Connectivity *stack, const Network *routes) {
    if (stack->piece_count == 1)
        return 0;
    const int *group = top_of(stack);
    uint64_t first = stack->mark + 1; /* the first route's mark; the second's is the next */
    bool meet = false;
    for (const Route *route = routes->routes; route != network_end(routes); route++) {
        stack->mark++;
        for (int i = 0; i < route->length; i++) {
            uint64_t *mark = &stack->marks[group[route->stops[i]]];
            meet |= *mark == first && stack->mark != first;
            *mark = stack->mark;
        }
    }
    int gaps = 0;
    for (const Member *piece = stack->pieces, *end = piece + stack->piece_count; piece < end;) {
        bool on_first = false, on_second = false;
        for (int cluster = piece->cluster; piece < end && piece->cluster == cluster; piece++) {
            gaps += stack->marks[piece->stop] < first;
            on_first |= stack->marks[piece->stop] == first;
            on_second |= stack->marks[piece->stop] > first;
        }
        gaps += (meet ? on_first || on_second : on_first + on_second) - 1;
    }
    return gaps;
}
