/* The flags of every command that computes: where, with how many threads, and from which seed. */
#pragma once

#include "cli/flags.h"
#include "kernels/device.h"

/* Start from all zeros. */
typedef struct {
    int choice, threads;
    uint64_t seed;
} DeviceFlags;

void add_device_flags(Flags *flags, DeviceFlags *values);

/* Says so on standard error if it passes over a GPU. Close the device even if this fails. */
bool open_device(Device *device, const DeviceFlags *values, Error *error);

/* Such as "cpu, avx2, 4 threads", to be freed. */
char *describe_device(const Device *device);
