/* The linker sends the program's allocations here. The one whose number, from 1, is in the variable
 * FAILING_ALLOCATION fails. At the end the program says how many there were. */
#include <errno.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static atomic_long made;
static long failing;

static bool fails(void) {
    if (++made != failing)
        return false;
    errno = ENOMEM;
    return true;
}

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker's names */
int __real_main(int argc, char **argv);
void *__real_calloc(size_t count, size_t size);
void *__real_reallocarray(void *block, size_t count, size_t size);
int __real_posix_memalign(void **block, size_t alignment, size_t size);
int __real_vasprintf(char **text, const char *format, va_list args);
FILE *__real_open_memstream(char **bytes, size_t *size);

/* What the CUDA runtime allocates before and after is not ours to fail. */
int __wrap_main(int argc, char **argv) {
    const char *number = getenv("FAILING_ALLOCATION");
    made = 0;
    failing = number ? strtol(number, NULL, 10) : 0;
    int status = __real_main(argc, argv);
    failing = 0;
    fprintf(stderr, "allocations: %ld\n", (long)made);
    return status;
}

void *__wrap_calloc(size_t count, size_t size) {
    return fails() ? NULL : __real_calloc(count, size);
}

void *__wrap_reallocarray(void *block, size_t count, size_t size) {
    return fails() ? NULL : __real_reallocarray(block, count, size);
}

int __wrap_posix_memalign(void **block, size_t alignment, size_t size) {
    return fails() ? ENOMEM : __real_posix_memalign(block, alignment, size);
}

int __wrap_vasprintf(char **text, const char *format, va_list args) {
    return fails() ? -1 : __real_vasprintf(text, format, args);
}

FILE *__wrap_open_memstream(char **bytes, size_t *size) {
    return fails() ? NULL : __real_open_memstream(bytes, size);
}
/* NOLINTEND(bugprone-reserved-identifier) */
