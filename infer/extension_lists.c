#include "infer/extension_lists.h"

#include <stdlib.h>

struct ScoredRoute {
    Stop front;
    int length;
};

struct ScoredStop {
    int step, row;
    Ticks place; /* along the route as it was: 0 at its front, and negative beyond that */
};

/* The lists on the host, and how far each is filled. */
typedef struct {
    int extensions, pair_count, stop_count, carried_count;
    ListedPair *pairs;
    int32_t *pair_starts, *stops_along, *stop_starts, *own_path, *carried_from, *carried_to;
    float *minutes, *stops;
} Draft;

static Draft draft_new(const Batch *batch, const Growing *growing) {
    int extensions = 0, pairs = 0, stops = 0;
    for (int i = 0; i < growing->count; i++) {
        const Extensions *own = &growing->extensions[i];
        extensions += own->count;
        pairs += own->count * episode_route(&batch->episodes[growing->episode[i]])->length;
        for (int k = 0; k < own->count; k++)
            stops += own->list[k].stops;
    }
    Arena *host = &batch->tape->worker->host;
    Draft draft = {.pairs = TAKE(host, ListedPair, pairs)};
    draft.pair_starts = TAKE(host, int32_t, extensions + 1);
    draft.stops_along = TAKE(host, int32_t, stops);
    draft.stop_starts = TAKE(host, int32_t, extensions + 1);
    draft.own_path = TAKE(host, int32_t, extensions);
    draft.carried_from = TAKE(host, int32_t, extensions);
    draft.carried_to = TAKE(host, int32_t, extensions);
    draft.minutes = TAKE(host, float, extensions);
    draft.stops = TAKE(host, float, extensions);
    draft.pair_starts[0] = draft.stop_starts[0] = 0;
    return draft;
}

/* One episode's route, and the part of it that the last step had. */
typedef struct {
    const City *city;
    const Route *route;
    int first_node;
    Ticks *place; /* of each stop: the time from the front */
    int old_first, old_end;
    float mean, scale; /* of the feature that the time along the route replaces */
} Line;

static Line line_of(const Batch *batch, int episode, struct ScoredRoute old) {
    Line line = {.city = batch_problem(batch, episode)->city,
                 .route = episode_route(&batch->episodes[episode]),
                 .first_node = episode / batch->copies * batch->atlas->stops,
                 .mean = batch->normaliser->mean[INPUT_EDGE + EDGE_DRIVE_MINUTES],
                 .scale = batch->normaliser->scale[INPUT_EDGE + EDGE_DRIVE_MINUTES]};
    const Stop *stops = line.route->stops;
    line.place = TAKE(&batch->tape->worker->host, Ticks, line.route->length);
    for (int i = 0; i < line.route->length; i++) {
        line.place[i] = i ? line.place[i - 1] + city_hop(line.city, stops[i - 1], stops[i]) : 0;
        line.old_first = stops[i] == old.front ? i : line.old_first;
    }
    line.old_end = line.old_first + old.length;
    return line;
}

static void add_pairs(Draft *draft, const Line *line, int stop, Ticks place, int first, int end) {
    for (int i = first; i < end; i++) {
        float minutes = (float)llabs(place - line->place[i]) * (1.f / TICKS_PER_MINUTE);
        draft->pairs[draft->pair_count++] =
            (ListedPair){line->first_node + stop, line->first_node + line->route->stops[i],
                         (minutes - line->mean) * line->scale};
    }
}

static void add_episode(Draft *draft, const Batch *batch, int episode, const Extensions *own,
                        const Scored *scored) {
    Line line = line_of(batch, episode, scored->routes[episode]);
    int stops = line.city->stops, length = line.route->length, first_row = draft->extensions;
    for (int k = 0; k < own->count; k++) {
        const Extension *extension = &own->list[k];
        int row = draft->extensions++, stop = extension->stop;
        Ticks added =
            line.city->drive[city_at(line.city, route_end(line.route, extension->at_front), stop)];
        Ticks place = extension->at_front ? -added : line.place[length - 1] + added;

        struct ScoredStop *old = &scored->stops[(2 * episode + extension->at_front) * stops + stop];
        bool carried = scored->steps && old->step == scored->steps &&
                       old->place == place - line.place[line.old_first];
        add_pairs(draft, &line, stop, place, 0, line.old_first);
        add_pairs(draft, &line, stop, place, carried ? line.old_end : line.old_first, length);
        if (carried) {
            draft->carried_from[draft->carried_count] = old->row;
            draft->carried_to[draft->carried_count++] = row;
        }
        *old = (struct ScoredStop){scored->steps + 1, row, place};

        for (int at = k; at >= 0; at = own->list[at].parent)
            draft->stops_along[draft->stop_count++] = first_row + at;
        draft->pair_starts[row + 1] = draft->pair_count;
        draft->stop_starts[row + 1] = draft->stop_count;
        draft->own_path[row] =
            episode / batch->copies * pair_count(stops) + pair_index(extension->first, stop);
        draft->minutes[row] = (float)to_minutes(added);
        draft->stops[row] = (float)extension->stops;
    }
    scored->routes[episode] = (struct ScoredRoute){route_end(line.route, true), length};
}

ExtensionLists upload_extension_lists(const Batch *batch, const Growing *growing, Scored *scored) {
    Worker *worker = batch->tape->worker;
    if (!scored->steps) {
        int episodes = batch->count * batch->copies;
        scored->routes = TAKE_ZEROS(&worker->host, struct ScoredRoute, episodes);
        scored->stops =
            TAKE_ZEROS(&worker->host, struct ScoredStop, 2 * episodes * batch->atlas->stops);
    }
    ArenaMark mark = arena_mark(&worker->host);
    Draft draft = draft_new(batch, growing);
    for (int i = 0; i < growing->count; i++)
        add_episode(&draft, batch, growing->episode[i], &growing->extensions[i], scored);
    scored->steps++;

    ExtensionLists lists = {.stop_count = draft.stop_count, .carried_count = draft.carried_count};
    lists.pairs = (PairList){.count = draft.pair_count,
                             .pairs = UPLOAD(worker, draft.pairs, draft.pair_count),
                             .replaced_feature = EDGE_DRIVE_MINUTES};
    lists.pairs_by_stop = worker_segments(worker, draft.extensions, draft.pair_starts);
    lists.carried_from = UPLOAD(worker, draft.carried_from, draft.carried_count);
    lists.carried_to = UPLOAD(worker, draft.carried_to, draft.carried_count);
    lists.stops_along = UPLOAD(worker, draft.stops_along, draft.stop_count);
    lists.stops_by_extension = worker_segments(worker, draft.extensions, draft.stop_starts);
    lists.own_path = UPLOAD(worker, draft.own_path, draft.extensions);
    const float *minutes = UPLOAD(worker, draft.minutes, draft.extensions);
    const float *stops = UPLOAD(worker, draft.stops, draft.extensions);
    arena_rewind(&worker->host, mark);
    lists.minutes = tensor_view(batch->tape, draft.extensions, 1, minutes);
    lists.stops = tensor_view(batch->tape, draft.extensions, 1, stops);
    return lists;
}
