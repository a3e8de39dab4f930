#include "base/arena.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/sanitizer.h"

#if ADDRESS_SANITIZER
#include <sanitizer/asan_interface.h>
enum { GUARD_BYTES = ALIGNMENT };
#else
#define ASAN_POISON_MEMORY_REGION(memory, bytes) ((void)0)
#define ASAN_UNPOISON_MEMORY_REGION(memory, bytes) ((void)0)
enum { GUARD_BYTES = 0 };
#endif

enum { SMALLEST_BLOCK = 4 << 20 };

struct ArenaBlock {
    ArenaBlock *next;
    char *memory;
    size_t size;
};

/* Each block is at least as large as all before it, so there are only ever a few. */
static ArenaBlock *new_block(Arena *arena, size_t bytes) {
    size_t size = arena->smallest_block ? arena->smallest_block : SMALLEST_BLOCK;
    for (const ArenaBlock *block = arena->first; block; block = block->next)
        size += block->size;
    size = bytes > size ? bytes : size;
    char *memory = arena->obtain ? arena->obtain(arena->owner, size) : allocate_aligned(size);
    if (!memory)
        return NULL;
    ArenaBlock *block = NEW(ArenaBlock, 1);
    *block = (ArenaBlock){.memory = memory, .size = size};
    return block;
}

void *arena_take(Arena *arena, size_t bytes) {
    size_t padded = round_up(bytes, ALIGNMENT) + GUARD_BYTES;
    while (!arena->current || arena->used + padded > arena->current->size) {
        ArenaBlock **next = arena->current ? &arena->current->next : &arena->first;
        if (!*next)
            *next = new_block(arena, padded);
        if (!*next)
            return NULL;
        arena->current = *next;
        arena->used = 0;
    }
    char *memory = arena->current->memory + arena->used;
    arena->used += padded;
    ASAN_POISON_MEMORY_REGION(memory, padded);
    ASAN_UNPOISON_MEMORY_REGION(memory, bytes);
    return memory;
}

void *arena_take_zeros(Arena *arena, size_t bytes) {
    return memset(arena_take(arena, bytes), 0, bytes);
}

ArenaMark arena_mark(const Arena *arena) {
    return (ArenaMark){arena->current, arena->used};
}

void arena_rewind(Arena *arena, ArenaMark mark) {
    arena->current = mark.block;
    arena->used = mark.used;
}

void arena_reset(Arena *arena) {
    arena_rewind(arena, (ArenaMark){0});
}

void arena_free(Arena *arena) {
    while (arena->first) {
        ArenaBlock *block = arena->first;
        arena->first = block->next;
        ASAN_UNPOISON_MEMORY_REGION(block->memory, block->size);
        if (arena->release)
            arena->release(arena->owner, block->memory);
        else
            free(block->memory);
        free(block);
    }
    arena_reset(arena);
}
