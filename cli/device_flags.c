#include "cli/device_flags.h"

#include <stdio.h>
#include <stdlib.h>

void add_device_flags(Flags *flags, DeviceFlags *values) {
    static const char *const devices[] = {
        [DEVICE_AUTO] = "auto", [DEVICE_CPU] = "cpu", [DEVICE_CUDA] = "cuda", NULL};
    ADD_FLAGS(flags,
              {"--seed", "N", .seed = &values->seed, .fallback = "0",
               .help = "the same seed gives the same result, whatever the threads"},
              {"--threads", "N", .integer = &values->threads, .least = 1, .most = 1024,
               .help = "CPU threads; by default one for each core"},
              {"--device", "D", .choice = &values->choice, .choices = devices, .fallback = "auto",
               .help = "auto takes a GPU if there is one that agrees with the CPU"});
}

bool open_device(Device *device, const DeviceFlags *values, Error *error) {
    *device = (Device){0};
    const char *path = getenv("ROUTELOOM_CPU_PATH");
    Error doubt = {0};
    const Backend *backend =
        choose_backend((DeviceChoice)values->choice, path && *path ? path : NULL, &doubt, error);
    if (doubt.kind != ERROR_NONE)
        fprintf(stderr, "routeloom: using the CPU, because the GPU failed its check: %s\n",
                doubt.message);
    return backend && device_open(device, backend, values->threads, error);
}
