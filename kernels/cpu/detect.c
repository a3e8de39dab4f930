#include "kernels/backend.h"

extern const Backend backend_avx512, backend_avx2, backend_portable;

int cpu_backends(const Backend *found[MAX_CPU_BACKENDS]) {
    int count = 0;
#ifdef __x86_64__
    bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    if (avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
        __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl"))
        found[count++] = &backend_avx512;
    if (avx2)
        found[count++] = &backend_avx2;
#endif
    found[count++] = &backend_portable;
    return count;
}
