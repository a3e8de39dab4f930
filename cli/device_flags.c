#include "cli/device_flags.h"

#include <stdio.h>

#include "base/ranks.h"
#include "cli/messages.h"

void add_device_flags(Flags *flags, DeviceFlags *values) {
    static const char *const devices[] = {
        [DEVICE_AUTO] = "auto", [DEVICE_CPU] = "cpu", [DEVICE_CUDA] = "cuda", NULL};
    *values = device_defaults();
    ADD_FLAGS(flags,
              {"--seed", "N", .seed = &values->seed, .preset = true,
               .help = "the same seed gives the same result, whatever the threads"},
              {"--threads", "N", .integer = &values->threads, .least = 1, .most = 1024,
               .help = "CPU threads; by default one for each core that it may use"},
              {"--device", "D", .choice = &values->choice, .choices = devices, .preset = true,
               .help = "auto takes a GPU if there is one that agrees with the CPU"});
}

bool open_device(Device *device, const DeviceFlags *values, Error *error) {
    Notes notes = {0};
    bool ok = device_select(device, values, &notes, error);
    print_notes(&notes);
    return ok;
}

char *describe_device(const Device *device) {
    char others[32] = "";
    if (ranks().count > 1)
        snprintf(others, sizeof others, " on each of %d ranks", ranks().count);
    return format_text("%s, %s, %d thread%s%s", device->backend->device, device->backend->name,
                       device->threads, device->threads == 1 ? "" : "s", others);
}
