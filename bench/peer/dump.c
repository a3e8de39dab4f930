/* Writes the cross-check's trial, as each CPU path runs it, to FOLDER/<path>.safetensors. */
#include <stdio.h>
#include <stdlib.h>

#include "base/memory.h"
#include "bench/peer/trial.h"

static bool dump(const Backend *backend, const char *folder, Error *error) {
    Checkpoint record = {0};
    char *path = format_text("%s/%s.safetensors", folder, backend->name);
    bool ok =
        run_trial(backend, &record, error) && checkpoint_write(&record, PEER_FILE, path, error);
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
        if (!dump(backends[i], argv[1], &error)) {
            fprintf(stderr, "%s\n", error.message);
            return 1;
        }
    return 0;
}
