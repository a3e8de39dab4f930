/* Writes the cross-check's trials, as each CPU path runs them: the paper's policy to
 * FOLDER/policy.<path>.safetensors, and the others to FOLDER/operation<n>.<path>.safetensors. */
#include <stdio.h>
#include <stdlib.h>

#include "base/memory.h"
#include "bench/peer/operations.h"
#include "bench/peer/trial.h"

enum { POLICY_TRIAL = -1 };

static bool dump(const Backend *backend, int trial, const char *folder, Error *error) {
    Checkpoint record = {0};
    char *path = trial == POLICY_TRIAL
                     ? format_text("%s/policy.%s.safetensors", folder, backend->name)
                     : format_text("%s/operation%d.%s.safetensors", folder, trial, backend->name);
    bool ok = (trial == POLICY_TRIAL ? run_trial(backend, &record, error)
                                     : run_operation_trial(backend, trial, &record, error)) &&
              checkpoint_write(&record, PEER_FILE, path, error);
    free(path);
    checkpoint_free(&record);
    return ok;
}

int main(int argc, char **argv) {
    if (argc != 2) {
        fprintf(stderr, "usage: %s FOLDER\n", argv[0]);
        return 2;
    }
    const Backend *backends[MAX_CPU_BACKENDS];
    int count = cpu_backends(backends);
    Error error;
    for (int i = 0; i < count; i++)
        for (int trial = POLICY_TRIAL; trial < OPERATION_TRIALS; trial++)
            if (!dump(backends[i], trial, argv[1], &error)) {
                fprintf(stderr, "%s\n", error.message);
                return 1;
            }
    return 0;
}
