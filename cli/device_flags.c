#include "cli/device_flags.h"

#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/ranks.h"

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

/* The ranks of one machine share its cores. 0 leaves the choice to OpenMP. */
static int default_threads(void) {
    if (ranks().neighbours == 1 || getenv("OMP_NUM_THREADS"))
        return 0;
    int share = (int)sysconf(_SC_NPROCESSORS_ONLN) / ranks().neighbours;
    return max_int(min_int(share, omp_get_max_threads()), 1);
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
    int threads = values->threads ? values->threads : default_threads();
    return backend && device_open(device, backend, threads, error);
}

char *describe_device(const Device *device) {
    char others[32] = "";
    if (ranks().count > 1)
        snprintf(others, sizeof others, " on each of %d ranks", ranks().count);
    return format_text("%s, %s, %d thread%s%s", device->backend->device, device->backend->name,
                       device->threads, device->threads == 1 ? "" : "s", others);
}
