#include <mpi.h>
#include <omp.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/memory.h"
#include "base/mpi/wire.h"
#include "base/ranks.h"

static const double EAGER_SECONDS = 0.002;
enum { NAP_MICROSECONDS = 200 };

/* Ranks wait here for the slowest. MPI would spin, on a core which that one may need. */
static void gather_one(int own, int *all) {
    MPI_Request request;
    MPI_Iallgather(&own, 1, MPI_INT, all, 1, MPI_INT, MPI_COMM_WORLD, &request);
    double began = clock_seconds();
    for (int done = 0; !done;) {
        MPI_Request_get_status(request, &done, MPI_STATUS_IGNORE);
        if (!done && clock_seconds() - began > EAGER_SECONDS)
            usleep(NAP_MICROSECONDS);
        else if (!done)
            sched_yield();
    }
    MPI_Wait(&request, MPI_STATUS_IGNORE);
}

static void gather(const void *own, void *all, const int *starts) {
    Ranks world = ranks();
    int *sizes = NEW(int, world.count);
    for (int rank = 0; rank < world.count; rank++)
        sizes[rank] = starts[rank + 1] - starts[rank];
    MPI_Allgatherv(own, sizes[world.own], MPI_BYTE, all, sizes, starts, MPI_BYTE, MPI_COMM_WORLD);
    free(sizes);
}

static void add(float *values, int count) {
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): MPI_IN_PLACE is the library's */
    MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_FLOAT, MPI_SUM, MPI_COMM_WORLD);
}

static void close_wire(void) {
    MPI_Finalize();
}

const Wire *wire_open(Ranks *world, Error *error) {
    static const Wire wire = {gather_one, gather, add, close_wire};
    int provided;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_size(MPI_COMM_WORLD, &world->count);
    MPI_Comm_rank(MPI_COMM_WORLD, &world->own);

    MPI_Comm machine;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &world->neighbours);
    MPI_Comm_rank(machine, &world->own_place);
    cpu_set_t own, shared;
    if (omp_get_proc_bind() != omp_proc_bind_false || sched_getaffinity(0, sizeof own, &own) != 0)
        memset(&own, 0xff, sizeof own); /* OpenMP has tied this thread to one of the rank's cores */
    MPI_Allreduce(&own, &shared, sizeof own, MPI_BYTE, MPI_BOR, machine);
    world->cores = min_int(CPU_COUNT(&shared), (int)sysconf(_SC_NPROCESSORS_ONLN));
    MPI_Comm_free(&machine);

    /* The descriptors stay open, for the last words of a rank that cannot go on. */
    FILE *nowhere = world->own > 0 ? fopen("/dev/null", "w") : NULL;
    if (nowhere)
        stdout = stderr = nowhere;
    return &wire;
}
