#include "kernels/device.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

#include "base/cores.h"
#include "base/memory.h"
#include "kernels/agree.h"

const Backend *choose_cpu(const char *path, Error *error) {
    const Backend *found[MAX_CPU_BACKENDS];
    int count = cpu_backends(found);
    for (int i = 0; i < count; i++)
        if (!path || strcmp(path, found[i]->name) == 0)
            return found[i];
    fail_input(error, "this processor cannot run the CPU path '%s'; its fastest is '%s'", path,
               found[0]->name);
    return NULL;
}

const Backend *trust_or_fall_back(const Backend *gpu, const Backend *cpu, Error *doubt) {
    return backends_agree(gpu, cpu, doubt) ? gpu : cpu;
}

const Backend *choose_backend(DeviceChoice choice, const char *cpu_path, Error *doubt,
                              Error *error) {
    if (choice == DEVICE_CUDA)
        return cuda_backend(error);
    const Backend *cpu = choose_cpu(cpu_path, error);
    const Backend *gpu = cpu && choice == DEVICE_AUTO ? cuda_backend(&(Error){0}) : NULL;
    return gpu ? trust_or_fall_back(gpu, cpu, doubt) : cpu;
}

bool device_open(Device *device, const Backend *backend, int threads, Error *error) {
    threads_set(threads); /* for the kernels' own parallel regions too */
    threads = thread_count();
    *device = (Device){.backend = backend, .threads = backend->wide ? 1 : threads};
    device->workers = NEW(Worker *, device->threads);
    for (int i = 0; i < device->threads; i++) {
        device->workers[i] = worker_open(backend, error);
        if (!device->workers[i])
            return false;
    }
    return true;
}

void device_close(Device *device) {
    for (int i = 0; i < device->threads; i++)
        worker_close(device->workers[i]);
    free(device->workers);
    *device = (Device){0};
}

Worker *device_worker(const Device *device) {
    return device->workers[omp_get_thread_num()];
}

bool device_check(const Device *device, Error *error) {
    for (int i = 0; i < device->threads; i++)
        if (!worker_check(device->workers[i], error))
            return false;
    return true;
}
