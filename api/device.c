#include "api/device.h"

#include <stdlib.h>

#include "base/memory.h"

DeviceOptions device_defaults(void) {
    return (DeviceOptions){.choice = DEVICE_AUTO};
}

typedef struct {
    Device *device;
    const DeviceOptions *options;
    Notes *notes;
} Selection;

static bool select_and_open(void *context, Error *error) {
    const Selection *job = context;
    const char *path = getenv("ROUTELOOM_CPU_PATH");
    Error doubt = {0};
    const Backend *backend = choose_backend((DeviceChoice)job->options->choice,
                                            path && *path ? path : NULL, &doubt, error);
    if (doubt.kind != ERROR_NONE)
        notes_add(job->notes, "using the CPU, because the GPU failed its check: %s", doubt.message);
    return backend && device_open(job->device, backend, job->options->threads, error);
}

bool device_select(Device *device, const DeviceOptions *options, Notes *notes, Error *error) {
    *device = (Device){0};
    bool ok = memory_guard(select_and_open, &(Selection){device, options, notes}, error);
    if (!device->workers) /* memory ran out before there were any to close */
        device->threads = 0;
    return ok;
}
