#include "base/memory.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

enum { HUGE_PAGE = 2 << 20 };

static _Thread_local jmp_buf *innermost_guard;
static _Thread_local Cleanup *cleanups;

bool memory_guard(bool (*work)(void *context, Error *error), void *context, Error *error) {
    jmp_buf guard, *outer = innermost_guard;
    if (setjmp(guard)) {
        innermost_guard = outer;
        return fail_system(error, "out of memory; on a large city, try fewer `threads`");
    }
    innermost_guard = &guard;
    bool ok = work(context, error);
    innermost_guard = outer;
    for (Cleanup *left = cleanups; left && left->guard == (const void *)&guard; left = left->next)
        left->guard = (const void *)outer;
    return ok;
}

void cleanup_add(Cleanup *cleanup) {
    cleanup->guard = (const void *)innermost_guard;
    cleanup->next = cleanups;
    cleanups = cleanup;
}

void cleanup_cancel(Cleanup *cleanup) {
    Cleanup **at = &cleanups;
    while (*at && *at != cleanup)
        at = &(*at)->next;
    if (*at)
        *at = cleanup->next;
}

void out_of_memory(void) {
    if (!innermost_guard)
        abort();
    for (; cleanups && cleanups->guard == (const void *)innermost_guard; cleanups = cleanups->next)
        cleanups->run(cleanups->context);
    longjmp(*innermost_guard, 1);
}

static void *checked(void *block) {
    if (!block)
        out_of_memory();
    return block;
}

void *allocate(size_t count, size_t size) {
    return checked(calloc(count ? count : 1, size));
}

void *allocate_aligned(size_t bytes) {
    void *block;
    bool huge = bytes >= HUGE_PAGE;
    if (posix_memalign(&block, huge ? HUGE_PAGE : ALIGNMENT, bytes ? bytes : 1) != 0)
        out_of_memory();
    if (huge) /* matrices and tables are read at random, and would miss the TLB */
        (void)madvise(block, bytes, MADV_HUGEPAGE);
    return block;
}

void *reallocate(void *block, size_t count, size_t size) {
    return checked(reallocarray(block, count ? count : 1, size));
}

char *format_text(const char *format, ...) {
    char *text;
    va_list args;
    va_start(args, format);
    int length = vasprintf(&text, format, args);
    va_end(args);
    return checked(length < 0 ? NULL : text);
}

FILE *memory_stream(char **bytes, size_t *size) {
    return checked(open_memstream(bytes, size));
}

void memory_stream_close(FILE *stream) {
    bool failed = ferror(stream);
    if (fclose(stream) != 0 || failed)
        out_of_memory();
}
