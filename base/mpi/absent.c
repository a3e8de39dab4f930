#include "base/mpi/wire.h"

#include <stddef.h>

const Wire *wire_open(Ranks *world, Error *error) {
    fail_input(error, "this build has no MPI, so its ranks cannot work together: build it with "
                      "`make MPI=1`, or set ROUTELOOM_ALONE=1 for each to work alone");
    return NULL;
}
