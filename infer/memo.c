#include "infer/memo.h"

static const size_t BUDGET_BYTES = (size_t)384 << 20;

void memo_open(Memo *memo, Worker *worker, int wanted, const int widths[MEMO_PARTS]) {
    *memo = (Memo){.lock = PTHREAD_MUTEX_INITIALIZER};
    size_t entry_bytes = 0;
    for (int part = 0; part < MEMO_PARTS; part++)
        entry_bytes += (size_t)widths[part] * sizeof(float);
    size_t fitting = BUDGET_BYTES / entry_bytes,
           slots = fitting < (size_t)wanted ? fitting : (size_t)wanted;
    memo->slots = (int)slots;
    for (int part = 0; part < MEMO_PARTS; part++) {
        memo->widths[part] = widths[part];
        memo->parts[part] = TAKE(&worker->device, float, slots *widths[part]);
    }
    memo->keys = TAKE_ZEROS(&worker->host, uint64_t, slots);
    memo->last_used = TAKE_ZEROS(&worker->host, uint64_t, slots);
}

static int find(Memo *memo, uint64_t key) {
    for (int slot = 0; slot < memo->slots; slot++)
        if (memo->keys[slot] == key && memo->last_used[slot]) {
            memo->last_used[slot] = ++memo->clock;
            return slot;
        }
    return -1;
}

static int evict_for(Memo *memo, uint64_t key) {
    int stalest = 0;
    for (int slot = 1; slot < memo->slots; slot++)
        if (memo->last_used[slot] < memo->last_used[stalest])
            stalest = slot;
    memo->keys[stalest] = key;
    memo->last_used[stalest] = ++memo->clock;
    return stalest;
}

/* Episodes and their slots. It is allocated before the lock is taken. */
typedef struct {
    int count;
    int32_t *episodes, *slots;
    int32_t *in_parts, *in_memo; /* room for the same on the device */
} Places;

static Places places_new(Worker *worker, int room) {
    return (Places){0, TAKE(&worker->host, int32_t, room), TAKE(&worker->host, int32_t, room),
                    TAKE(&worker->device, int32_t, room), TAKE(&worker->device, int32_t, room)};
}

static void places_add(Places *places, int episode, int slot) {
    places->episodes[places->count] = episode;
    places->slots[places->count++] = slot;
}

/* Copies between the episodes' rows of the parts and their slots. */
static void copy(Memo *memo, Worker *worker, Places places, Tensor *const parts[MEMO_PARTS],
                 bool to_memo) {
    CALL(worker, upload, places.in_parts, places.episodes, places.count * sizeof(int32_t));
    CALL(worker, upload, places.in_memo, places.slots, places.count * sizeof(int32_t));
    for (int part = 0; part < MEMO_PARTS; part++) {
        int width = memo->widths[part];
        if (!width)
            continue;
        MoveRows move = {.rows = places.count,
                         .width = width,
                         .scale = 1,
                         .from = to_memo ? parts[part]->data : memo->parts[part],
                         .to = to_memo ? memo->parts[part] : parts[part]->data,
                         .from_stride = width,
                         .to_stride = width,
                         .from_rows = to_memo ? places.in_parts : places.in_memo,
                         .to_rows = to_memo ? places.in_memo : places.in_parts};
        CALL(worker, tensor.move_rows, &move);
    }
}

bool memo_recall(Memo *memo, Worker *worker, int count, const uint64_t *keys,
                 Tensor *const parts[MEMO_PARTS]) {
    Places places = places_new(worker, count);
    bool all = true;
    pthread_mutex_lock(&memo->lock);
    for (int i = 0; all && i < count; i++) {
        places_add(&places, i, find(memo, keys[i]));
        all = places.slots[i] >= 0;
    }
    if (all)
        copy(memo, worker, places, parts, false);
    pthread_mutex_unlock(&memo->lock);
    return all;
}

void memo_keep(Memo *memo, Worker *worker, int count, const uint64_t *keys,
               Tensor *const parts[MEMO_PARTS]) {
    Places places = places_new(worker, count);
    pthread_mutex_lock(&memo->lock);
    for (int i = 0; i < count && i < memo->slots; i++)
        if (find(memo, keys[i]) < 0)
            places_add(&places, i, evict_for(memo, keys[i]));
    if (places.count)
        copy(memo, worker, places, parts, true);
    pthread_mutex_unlock(&memo->lock);
}
