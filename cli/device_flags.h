/* The flags of every command that computes: where, with how many threads, and from which seed. */
#pragma once

#include "api/device.h"
#include "cli/flags.h"

typedef DeviceOptions DeviceFlags;

/* Begins by giving `values` its defaults. */
void add_device_flags(Flags *flags, DeviceFlags *values);

/* Says so on standard error if it passes over a GPU. Close the device even if this fails. */
bool open_device(Device *device, const DeviceFlags *values, Error *error);

/* Such as "cpu, avx2, 4 threads", to be freed. */
char *describe_device(const Device *device);
