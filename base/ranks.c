#include "base/ranks.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/mpi/wire.h"

enum { LEAVING = -1 }; /* in place of a parcel's size */

/* MPI's own state is global too. */
static Ranks all = {.count = 1, .neighbours = 1};
static const Wire *wire;
static bool abandoned; /* by a rank that left before this one */

Ranks ranks(void) {
    return all;
}

static const char *either_variable(const char *first, const char *second) {
    return getenv(first) ? getenv(first) : getenv(second);
}

/* By the variables of MPICH's launcher and Slurm's PMI-2, of Open MPI, and of PMIx. That one gives
 * no size, but Slurm does. */
static bool launched(void) {
    const char *size = either_variable("PMI_SIZE", "OMPI_COMM_WORLD_SIZE");
    const char *rank = getenv("PMIX_RANK"), *alone = getenv("ROUTELOOM_ALONE");
    if (!size && rank && strcmp(rank, "0") == 0)
        size = either_variable("SLURM_STEP_NUM_TASKS", "SLURM_NTASKS");
    return !(alone && *alone) && (size ? strcmp(size, "1") != 0 : rank != NULL);
}

bool ranks_join(Error *error) {
    return !launched() || (wire = wire_open(&all, error));
}

/* Opens every meeting. Turns the sizes into starts, unless a rank is leaving. */
static bool call_roll(int size, int *starts, Error *error) {
    if (!abandoned)
        wire->gather_one(size, starts + 1);
    starts[0] = 0;
    for (int rank = 0; rank < all.count && !abandoned; rank++) {
        abandoned = starts[rank + 1] == LEAVING;
        if (starts[rank + 1] > INT_MAX - starts[rank])
            return fail_system(error, "the ranks have more than 2 GB to tell each other");
        starts[rank + 1] += starts[rank];
    }
    return !abandoned || fail_system(error, "another rank has stopped");
}

bool ranks_gather(const void *own, size_t size, Parcels *parcels, Error *error) {
    *parcels = (Parcels){.starts = NEW(int, all.count + 1)};
    int sent = size < INT_MAX ? (int)size : INT_MAX;
    parcels->starts[1] = sent;
    if (wire && !call_roll(sent, parcels->starts, error))
        return false;
    parcels->bytes = NEW(char, parcels->starts[all.count]);
    if (wire)
        wire->gather(own, parcels->bytes, parcels->starts);
    else
        memcpy(parcels->bytes, own, size);
    return true;
}

void parcels_free(Parcels *parcels) {
    free(parcels->bytes);
    free(parcels->starts);
}

bool ranks_wait(Error *error) {
    int *starts = NEW(int, all.count + 1);
    bool present = !wire || call_roll(0, starts, error);
    free(starts);
    return present;
}

bool ranks_add_floats(float *values, int count, Error *error) {
    if (!ranks_wait(error))
        return false;
    if (wire)
        wire->add(values, count);
    return true;
}

/* In the order of the ranks, so that all of them round alike and then decide alike. */
bool ranks_add_doubles(double *values, int count, Error *error) {
    Parcels parcels;
    bool ok = ranks_gather(values, (size_t)count * sizeof *values, &parcels, error);
    for (int i = 0; ok && i < count; i++) {
        values[i] = 0;
        for (size_t rank = 0; rank < (size_t)all.count; rank++)
            values[i] += ((const double *)parcels.bytes)[rank * count + i];
    }
    parcels_free(&parcels);
    return ok;
}

bool ranks_any(bool *flag, Error *error) {
    double set = *flag;
    bool ok = ranks_add_doubles(&set, 1, error);
    *flag = set > 0;
    return ok;
}

bool ranks_agree(const char *text, const char *what, Error *error) {
    Parcels parcels;
    bool ok = ranks_gather(text, strlen(text) + 1, &parcels, error);
    for (int rank = 1; ok && rank < all.count; rank++)
        if (strcmp(parcels.bytes, parcels.bytes + parcels.starts[rank]) != 0)
            ok = fail_input(error,
                            "ranks 0 and %d differ in %s: all need the same command, and the same "
                            "files under the same names",
                            rank, what);
    parcels_free(&parcels);
    return ok;
}

typedef struct {
    int status;
    bool at_fault;
    Error error;
} Farewell;

int ranks_leave(int status, Error *error) {
    if (!wire)
        return status;
    Farewell own = {status, !abandoned && error->kind != ERROR_NONE, *error};
    Farewell *farewells = NEW(Farewell, all.count);
    int *starts = NEW(int, all.count + 1), first = 0;
    call_roll(LEAVING, starts, &(Error){0});
    for (int rank = 0; rank <= all.count; rank++)
        starts[rank] = rank * (int)sizeof own;
    wire->gather(&own, farewells, starts);
    wire->close();
    wire = NULL;

    while (first < all.count && !farewells[first].at_fault)
        first++;
    first %= all.count;
    status = farewells[first].status;
    *error = farewells[first].error;
    if (first > 0)
        fail_system(error, "rank %d: %s", first, farewells[first].error.message);
    free(farewells);
    free(starts);
    return status;
}
