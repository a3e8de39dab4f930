#include "test/conformance/backends.h"

extern const Backend backend_emulated;

int tested_backends(const Backend *found[MAX_TESTED_BACKENDS]) {
    int count = cpu_backends(found);
    found[count] = &backend_emulated;
    return count + 1;
}
