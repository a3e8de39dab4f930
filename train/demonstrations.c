#include "train/demonstrations.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "base/ranks.h"
#include "train/teacher.h"

enum { SERVICE_EVERY = 4, FEWEST_SERVICE_STOPS = 70, MOST_SERVICE_STOPS = 300 };

/* An open instance takes up to 60 bytes a pair of stops. The rest are generated for each use. */
static const long long MOST_OPEN_PAIRS = 24000000;

Demonstrations *demonstrations_new(const Recipe *recipe) {
    Demonstration *all = NEW(Demonstration, recipe->cities);
    Demonstrations *demonstrations = NEW(Demonstrations, 1);
    *demonstrations = (Demonstrations){recipe, recipe->cities, .all = all};
    return demonstrations;
}

static void instance_free(Instance *instance) {
    if (instance)
        instance_close(instance);
    free(instance);
}

void demonstrations_free(Demonstrations *demonstrations) {
    for (int i = 0; demonstrations && i < demonstrations->count; i++) {
        network_free(&demonstrations->all[i].network);
        instance_free(demonstrations->all[i].instance);
    }
    if (demonstrations)
        free(demonstrations->all);
    free(demonstrations);
}

static InstanceKind kind_of(const Recipe *recipe, int index) {
    InstanceKind kind = {FEWEST_VARIED_STOPS, MOST_VARIED_STOPS, .limits = recipe->limits};
    if (index % SERVICE_EVERY == SERVICE_EVERY - 1)
        kind = (InstanceKind){FEWEST_SERVICE_STOPS, MOST_SERVICE_STOPS, .for_service = true};
    if (recipe->stops)
        kind.fewest_stops = kind.most_stops = recipe->stops;
    return kind;
}

int most_instance_stops(const Recipe *recipe) {
    return max_int(kind_of(recipe, 0).most_stops, kind_of(recipe, SERVICE_EVERY - 1).most_stops);
}

/* One from a stored state may be anything. */
static bool network_fits(const Instance *instance, const Network *network) {
    const LinkGraph *graph = instance_graph(instance);
    int headways = graph->lines ? graph->lines->headway_count : 0;
    for (const Route *route = network->routes; route != network_end(network); route++) {
        for (int i = 0; i < route->length; i++)
            if (route->stops[i] >= graph->stops)
                return false;
        if (!runs_along_links(graph, route) || route->headway > headways ||
            (headways && !route->headway))
            return false;
    }
    return network->count <= graph->problem->limits.routes;
}

Instance *borrow_instance(Demonstrations *demonstrations, int index, Error *error) {
    const Demonstration *own = &demonstrations->all[index];
    if (own->instance)
        return own->instance;
    Instance *instance = NEW(Instance, 1);
    Rng rng = rng_fork((Rng){.seed = DATA_SEED}, (uint64_t)index);
    if (instance_open(instance, kind_of(demonstrations->recipe, index), rng, error) &&
        (network_fits(instance, &own->network) ||
         fail_input(error, "the state's network for city %d does not fit it", index + 1)))
        return instance;
    instance_free(instance);
    return NULL;
}

void return_instance(Demonstrations *demonstrations, int index, Instance *instance) {
    Demonstration *own = &demonstrations->all[index];
    if (own->instance)
        return;
    if (demonstrations->open_pairs < MOST_OPEN_PAIRS) {
        demonstrations->open_pairs += (long long)instance->city->stops * instance->city->stops;
        own->instance = instance;
    } else {
        instance_free(instance);
    }
}

static int teachers_calls(const Demonstrations *demonstrations, int index) {
    const Network *network = &demonstrations->all[index].network;
    int calls = 0;
    for (const Route *route = network->routes; route != network_end(network); route++)
        calls += route->length;
    return calls;
}

const int *largest_first(const Demonstrations *demonstrations, int count, const int *indices,
                         Arena *arena) {
    int *sorted = TAKE(arena, int, count), *calls = TAKE(arena, int, count);
    for (int i = 0; i < count; i++) {
        int own = teachers_calls(demonstrations, indices[i]), at = i;
        for (; at > 0 && calls[at - 1] < own; at--) {
            sorted[at] = sorted[at - 1];
            calls[at] = calls[at - 1];
        }
        sorted[at] = indices[i];
        calls[at] = own;
    }
    return sorted;
}

/* Packed networks are floats, as a state holds nothing else: the instance's number and its count of
 * routes, and for each its length, headway and stops. */

static void put(FILE *packed, int number) {
    fwrite(&(float){(float)number}, sizeof(float), 1, packed);
}

static void pack(FILE *packed, int index, const Network *network) {
    put(packed, index);
    put(packed, network->count);
    for (const Route *route = network->routes; route != network_end(network); route++) {
        put(packed, route->length);
        put(packed, route->headway);
        for (int i = 0; i < route->length; i++)
            put(packed, route->stops[i]);
    }
}

typedef struct {
    const float *at, *end;
    bool ok;
} Reader;

static int take(Reader *reader, int bound) {
    reader->ok =
        reader->ok && reader->at < reader->end && *reader->at >= 0 && *reader->at < (float)bound;
    return reader->ok ? (int)*reader->at++ : 0;
}

static int longest_route(Reader reader, int routes) {
    int longest = 2;
    for (int r = 0; r < routes; r++) {
        int length = take(&reader, MAX_CITY_STOPS + 1);
        longest = max_int(longest, length);
        for (int i = 0; i <= length; i++)
            take(&reader, MAX_CITY_STOPS);
    }
    return longest;
}

static bool unpack(Demonstrations *demonstrations, const float *packed, size_t count) {
    Reader reader = {packed, packed + count, true};
    while (reader.ok && reader.at < reader.end) {
        Demonstration *own = &demonstrations->all[take(&reader, demonstrations->count)];
        int routes = take(&reader, MAX_ROUTES + 1);
        Network network = network_new(routes, longest_route(reader, routes));
        while (network.count < routes) {
            Route *route = network_add(&network);
            route->length = take(&reader, MAX_CITY_STOPS + 1);
            route->headway = (uint8_t)take(&reader, MAX_HEADWAYS + 1);
            for (int i = 0; i < route->length; i++)
                route->stops[i] = (Stop)take(&reader, MAX_CITY_STOPS);
        }
        network_free(&own->network);
        own->network = network;
        own->solved = true;
    }
    return reader.ok;
}

void demonstrations_store(const Demonstrations *demonstrations, Checkpoint *state) {
    char *bytes;
    size_t size;
    FILE *packed = memory_stream(&bytes, &size);
    for (int i = 0; i < demonstrations->count; i++)
        if (demonstrations->all[i].solved)
            pack(packed, i, &demonstrations->all[i].network);
    memory_stream_close(packed);
    int count = (int)(size / sizeof(float));
    checkpoint_put_note(state, "teacher", json_pack("{s:i}", "numbers", count));
    checkpoint_put(state, "", "teacher", count, 1, (const float *)(void *)bytes);
    free(bytes);
}

bool demonstrations_fetch(Demonstrations *demonstrations, const Checkpoint *state, Error *error) {
    json_t *note = checkpoint_note(state, "teacher");
    json_int_t count = json_integer_value(json_object_get(note, "numbers"));
    json_decref(note);
    bool plausible = count > 0 && (size_t)count <= state->size / sizeof(float);
    float *packed = NEW(float, plausible ? count : 1);
    bool ok = (!plausible || checkpoint_get(state, "", "teacher", (int)count, 1, packed, error)) &&
              ((plausible && unpack(demonstrations, packed, (size_t)count)) ||
               fail_at(error, state->path, 0, "the teacher's networks are damaged"));
    free(packed);
    return ok;
}

typedef struct {
    Demonstrations *demonstrations;
    const int *indices;
    const Watch *watch;
    Error failure;
} Teaching;

static void solve_one(void *context, int place) {
    Teaching *work = context;
    int index = work->indices[place];
    if (watch_says_stop(work->watch))
        return;
    Error error;
    Network network = {0};
    Instance *instance = borrow_instance(work->demonstrations, index, &error);
    bool ok = instance && solve_instance(instance, work->watch, &network, &error);
    if (instance)
        return_instance(work->demonstrations, index, instance);
    if (!ok)
        error_share(&work->failure, &error);
    if (!ok || watch_says_stop(work->watch)) {
        network_free(&network);
        return;
    }
    work->demonstrations->all[index].network = network;
    work->demonstrations->all[index].solved = true;
}

static bool share_with_ranks(Demonstrations *demonstrations, int count, const int *indices,
                             Error *error) {
    char *bytes;
    size_t size;
    FILE *packed = memory_stream(&bytes, &size);
    for (int i = 0; i < count; i++)
        if (demonstrations->all[indices[i]].solved)
            pack(packed, indices[i], &demonstrations->all[indices[i]].network);
    memory_stream_close(packed);
    Parcels all;
    bool ok = ranks_gather(bytes, size, &all, error);
    if (ok)
        unpack(demonstrations, (const float *)(void *)all.bytes,
               (size_t)all.starts[ranks().count] / sizeof(float));
    parcels_free(&all);
    free(bytes);
    return ok;
}

/* Services take the longest, so they are begun first. */
bool demonstrate(Demonstrations *demonstrations, int count, const int *indices, int threads,
                 const Watch *watch, Error *error) {
    int *own = NEW(int, count), owned = 0, unsolved = 0;
    for (int services = 1; services >= 0; services--)
        for (const int *index = indices; index < indices + count; index++)
            if (!demonstrations->all[*index].solved &&
                kind_of(demonstrations->recipe, *index).for_service == services &&
                unsolved++ % ranks().count == ranks().own)
                own[owned++] = *index;
    Watch silent = {watch->interrupted, .deadline = watch->deadline};
    Teaching work = {demonstrations, own, .watch = &silent};
    parallel_for(owned, threads, solve_one, &work);
    bool ok =
        error_check(&work.failure, error) &&
        (ranks().count == 1 || !unsolved || share_with_ranks(demonstrations, owned, own, error));
    free(own);
    return ok;
}
