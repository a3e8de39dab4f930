/* Streams, memory, copies, profiler ranges and the clock. */
#include "kernels/cuda/queue.cuh"

#include <nvtx3/nvToolsExt.h>
#include <stdlib.h>
#include <string.h>

#include "kernels/cuda/blas.cuh"

extern "C" {
#include "base/memory.h"
}

bool checked(Queue *queue, cudaError_t status, const char *doing) {
    if (status == cudaSuccess || failed(queue))
        return !failed(queue);
    cudaGetLastError(); /* or cuBLAS, on another queue, would take this failure for its own */
    if (status == cudaErrorMemoryAllocation)
        return fail_system(&queue->error,
                           "the GPU ran out of memory while %s; lower `batch_size`, or use "
                           "`device` cpu",
                           doing);
    return fail_system(&queue->error, "the GPU failed while %s: %s", doing,
                       cudaGetErrorString(status));
}

bool cuda_check(Queue *queue, Error *error) {
    if (failed(queue))
        *error = queue->error;
    return !failed(queue);
}

static bool open_staging(Queue *queue) {
    Staging *staging = &queue->staging;
    for (cudaEvent_t &event : staging->emptied)
        checked(queue, cudaEventCreateWithFlags(&event, cudaEventDisableTiming), "making an event");
    size_t bytes = Staging::SLOTS * Staging::SLOT_BYTES;
    return checked(queue, cudaMallocHost((void **)&staging->memory, bytes), "pinning memory");
}

static bool start_clock(Queue *queue) {
    return checked(queue, cudaEventCreate(&queue->earlier), "making an event") &&
           checked(queue, cudaEventCreate(&queue->later), "making an event") &&
           checked(queue, cudaEventRecord(queue->earlier, queue->stream), "starting the clock");
}

Queue *cuda_open(Error *error) {
    Queue *queue = NEW(Queue, 1);
    queue->scratch.owner = queue;
    queue->scratch.obtain = [](void *owner, size_t bytes) {
        return cuda_allocate((Queue *)owner, bytes);
    };
    queue->scratch.release = [](void *owner, void *memory) {
        cuda_release((Queue *)owner, memory);
    };
    if (checked(queue, cudaGetDevice(&queue->gpu), "finding the GPU") &&
        checked(queue, cudaStreamCreateWithFlags(&queue->stream, cudaStreamNonBlocking),
                "making a stream") &&
        open_staging(queue) && start_clock(queue) && open_blas(queue))
        return queue;
    *error = queue->error;
    cuda_close(queue);
    return NULL;
}

/* Which GPU is current is a matter of each thread. */
void cuda_adopt(Queue *queue) {
    checked(queue, cudaSetDevice(queue->gpu), "choosing the GPU");
}

static void destroy_event(Queue *queue, cudaEvent_t event) {
    if (event)
        checked(queue, cudaEventDestroy(event), "closing");
}

/* Carries on past failures, to give back all that it can. */
void cuda_close(Queue *queue) {
    if (queue->stream)
        checked(queue, cudaStreamSynchronize(queue->stream), "closing");
    close_blas(queue);
    arena_free(&queue->scratch);
    if (queue->staging.memory)
        checked(queue, cudaFreeHost(queue->staging.memory), "closing");
    for (cudaEvent_t event : queue->staging.emptied)
        destroy_event(queue, event);
    destroy_event(queue, queue->earlier);
    destroy_event(queue, queue->later);
    if (queue->stream)
        checked(queue, cudaStreamDestroy(queue->stream), "closing");
    free(queue);
}

void *cuda_allocate(Queue *queue, size_t bytes) {
    void *memory = NULL;
    if (failed(queue) || !checked(queue, cudaMalloc(&memory, bytes ? bytes : 1), "allocating"))
        return NULL;
    return memory;
}

void cuda_release(Queue *queue, void *memory) {
    checked(queue, cudaFree(memory), "releasing memory");
}

void cuda_zero(Queue *queue, void *memory, size_t bytes) {
    if (!failed(queue) && bytes > 0)
        checked(queue, cudaMemsetAsync(memory, 0, bytes, queue->stream), "zeroing memory");
}

/* Waits only if the host has got a whole ring ahead of the device. */
static void next_slot(Queue *queue) {
    Staging *staging = &queue->staging;
    checked(queue, cudaEventRecord(staging->emptied[staging->slot], queue->stream), "uploading");
    staging->in_flight[staging->slot] = true;
    staging->slot = (staging->slot + 1) % Staging::SLOTS;
    staging->used = 0;
    if (staging->in_flight[staging->slot])
        checked(queue, cudaEventSynchronize(staging->emptied[staging->slot]), "uploading");
}

void cuda_upload(Queue *queue, void *to, const void *from, size_t bytes) {
    Staging *staging = &queue->staging;
    for (size_t done = 0; done < bytes && !failed(queue);) {
        size_t piece = bytes - done < Staging::SLOT_BYTES ? bytes - done : Staging::SLOT_BYTES;
        if (staging->used + piece > Staging::SLOT_BYTES) {
            next_slot(queue);
            continue;
        }
        char *pinned = staging->memory + staging->slot * Staging::SLOT_BYTES + staging->used;
        memcpy(pinned, (const char *)from + done, piece);
        cudaError_t status = cudaMemcpyAsync((char *)to + done, pinned, piece,
                                             cudaMemcpyHostToDevice, queue->stream);
        checked(queue, status, "uploading");
        staging->used += round_up(piece, ALIGNMENT);
        done += piece;
    }
}

/* With the stream idle, the whole ring is free again. */
static bool finish_work(Queue *queue) {
    queue->staging.used = 0;
    memset(queue->staging.in_flight, 0, sizeof queue->staging.in_flight);
    return checked(queue, cudaStreamSynchronize(queue->stream), "running kernels");
}

void cuda_download(Queue *queue, void *to, const void *from, size_t bytes) {
    if (bytes == 0)
        return;
    if (!failed(queue))
        checked(queue, cudaMemcpyAsync(to, from, bytes, cudaMemcpyDeviceToHost, queue->stream),
                "computing or downloading a result");
    if (failed(queue) || !finish_work(queue))
        memset(to, 0, bytes);
}

void cuda_range_begin(Queue *queue, const char *name) {
    nvtxRangePushA(name);
}

void cuda_range_end(Queue *queue) {
    nvtxRangePop();
}

/* Adds up intervals, as one float of milliseconds since the start would soon be too coarse. */
double cuda_seconds(Queue *queue) {
    float milliseconds;
    cudaEvent_t earlier = queue->earlier, now = queue->later;
    if (!failed(queue) && checked(queue, cudaEventRecord(now, queue->stream), "timing") &&
        finish_work(queue) &&
        checked(queue, cudaEventElapsedTime(&milliseconds, earlier, now), "timing")) {
        queue->seconds += 1e-3 * milliseconds;
        queue->earlier = now;
        queue->later = earlier;
    }
    return queue->seconds;
}
