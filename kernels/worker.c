#include "kernels/worker.h"

#include <stdlib.h>

#include "base/memory.h"

static void *obtain(void *owner, size_t bytes) {
    return CALL((Worker *)owner, allocate, bytes);
}

static void release(void *owner, void *memory) {
    CALL((Worker *)owner, release, memory);
}

Worker *worker_open(const Backend *backend, Error *error) {
    Queue *queue = backend->open(error);
    if (!queue)
        return NULL;
    Worker *worker = allocate_aligned(sizeof *worker); /* cache lines of its own */
    *worker = (Worker){.backend = backend,
                       .queue = queue,
                       .device = {.obtain = obtain, .release = release, .owner = worker}};
    return worker;
}

void worker_close(Worker *worker) {
    if (!worker)
        return;
    arena_free(&worker->device);
    arena_free(&worker->host);
    worker->backend->close(worker->queue);
    free(worker);
}

bool worker_check(Worker *worker, Error *error) {
    return CALL(worker, check, error) && error_check(&worker->misuse, error);
}

void *worker_upload(Worker *worker, const void *from, size_t bytes) {
    void *copy = arena_take(&worker->device, bytes);
    if (bytes)
        CALL(worker, upload, copy, from, bytes);
    return copy;
}

void *worker_download(Worker *worker, const void *from, size_t bytes) {
    void *copy = arena_take(&worker->host, bytes);
    CALL(worker, download, copy, from, bytes);
    return copy;
}

Segments worker_segments(Worker *worker, int count, const int32_t *starts) {
    Segments segments = {
        .count = count, .starts = UPLOAD(worker, starts, count + 1), .rows = starts[count]};
    for (int s = 0; s < count; s++)
        segments.longest = max_int(segments.longest, starts[s + 1] - starts[s]);
    return segments;
}

Segments worker_equal_segments(Worker *worker, int count, int rows_each) {
    int32_t *starts = TAKE(&worker->host, int32_t, count + 1);
    for (int s = 0; s <= count; s++)
        starts[s] = s * rows_each;
    return worker_segments(worker, count, starts);
}

WorkerMark worker_mark(const Worker *worker) {
    return (WorkerMark){arena_mark(&worker->device), arena_mark(&worker->host)};
}

void worker_rewind(Worker *worker, WorkerMark mark) {
    arena_rewind(&worker->device, mark.device);
    arena_rewind(&worker->host, mark.host);
}
