#include "base/memory.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum { HUGE_PAGE = 2 << 20 };

static void *or_exit(void *block) {
    if (block)
        return block;
    dprintf(STDERR_FILENO, "routeloom: out of memory; on a large city, try fewer --threads\n");
    _Exit(EXIT_FAILURE);
}

void *allocate(size_t count, size_t size) {
    return or_exit(calloc(count ? count : 1, size));
}

void *allocate_aligned(size_t bytes) {
    void *block;
    bool huge = bytes >= HUGE_PAGE;
    if (posix_memalign(&block, huge ? HUGE_PAGE : ALIGNMENT, bytes ? bytes : 1) != 0)
        return or_exit(NULL);
    if (huge) /* matrices and tables are read at random, and would miss the TLB */
        (void)madvise(block, bytes, MADV_HUGEPAGE);
    return block;
}

void *reallocate(void *block, size_t count, size_t size) {
    return or_exit(reallocarray(block, count ? count : 1, size));
}

char *format_text(const char *format, ...) {
    char *text;
    va_list args;
    va_start(args, format);
    int length = vasprintf(&text, format, args);
    va_end(args);
    return or_exit(length < 0 ? NULL : text);
}

FILE *memory_stream(char **bytes, size_t *size) {
    return or_exit(open_memstream(bytes, size));
}

void memory_stream_close(FILE *stream) {
    bool failed = ferror(stream);
    if (fclose(stream) != 0 || failed)
        or_exit(NULL);
}
