#include "infer/extension_lists.h"

/* The lists on the host, and how far each is filled. */
typedef struct {
    int extensions, pair_count, stop_count;
    ListedPair *pairs;
    int32_t *pair_starts, *stops_along, *stop_starts, *own_path;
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
    draft.minutes = TAKE(host, float, extensions);
    draft.stops = TAKE(host, float, extensions);
    draft.pair_starts[0] = draft.stop_starts[0] = 0;
    return draft;
}

/* The minutes from the route's front to each of its stops. */
static float *time_route(const Route *route, const City *city, Arena *arena) {
    float *minutes = TAKE(arena, float, route->length);
    Ticks ticks = 0;
    for (int i = 0; i < route->length; i++) {
        ticks += i ? city_hop(city, route->stops[i - 1], route->stops[i]) : 0;
        minutes[i] = (float)to_minutes(ticks);
    }
    return minutes;
}

static void add_episode(Draft *draft, const Batch *batch, int episode, const Extensions *own) {
    const City *city = batch->atlas->problems[batch->episodes[episode].problem].city;
    const Route *route = episode_route(&batch->episodes[episode]);
    const float *along = time_route(route, city, &batch->tape->worker->host);
    float mean = batch->normaliser->mean[INPUT_EDGE + EDGE_DRIVE_MINUTES];
    float scale = batch->normaliser->scale[INPUT_EDGE + EDGE_DRIVE_MINUTES];
    int first_node = episode * city->stops, first_extension = draft->extensions;

    for (int k = 0; k < own->count; k++) {
        const Extension *extension = &own->list[k];
        Stop end = route_end(route, extension->at_front);
        float added = (float)to_minutes(city->drive[city_at(city, end, extension->stop)]);
        for (int i = 0; i < route->length; i++) {
            float to_end = extension->at_front ? along[i] : along[route->length - 1] - along[i];
            draft->pairs[draft->pair_count++] =
                (ListedPair){first_node + extension->stop, first_node + route->stops[i],
                             (to_end + added - mean) * scale};
        }
        for (int at = k; at >= 0; at = own->list[at].parent)
            draft->stops_along[draft->stop_count++] = first_extension + at;
        int row = draft->extensions++;
        draft->pair_starts[row + 1] = draft->pair_count;
        draft->stop_starts[row + 1] = draft->stop_count;
        draft->own_path[row] =
            episode * pair_count(city->stops) + pair_index(extension->first, extension->stop);
        draft->minutes[row] = added;
        draft->stops[row] = (float)extension->stops;
    }
}

ExtensionLists upload_extension_lists(const Batch *batch, const Growing *growing) {
    Worker *worker = batch->tape->worker;
    Draft draft = draft_new(batch, growing);
    for (int i = 0; i < growing->count; i++)
        add_episode(&draft, batch, growing->episode[i], &growing->extensions[i]);

    ExtensionLists lists = {.stop_count = draft.stop_count};
    lists.pairs = (PairList){draft.pair_count, UPLOAD(worker, draft.pairs, draft.pair_count),
                             EDGE_DRIVE_MINUTES};
    lists.pairs_by_stop = worker_segments(worker, draft.extensions, draft.pair_starts);
    lists.stops_along = UPLOAD(worker, draft.stops_along, draft.stop_count);
    lists.stops_by_extension = worker_segments(worker, draft.extensions, draft.stop_starts);
    lists.own_path = UPLOAD(worker, draft.own_path, draft.extensions);
    lists.minutes = tensor_from(batch->tape, draft.extensions, 1, draft.minutes);
    lists.stops = tensor_from(batch->tape, draft.extensions, 1, draft.stops);
    return lists;
}
