/* A bump allocator. It keeps its blocks when rewound, so repeated work stops allocating. It never
 * touches the memory that it hands out, which may therefore live on a GPU. */
#pragma once

#include <stddef.h>

typedef struct ArenaBlock ArenaBlock;

/* All zeros is an empty arena of host memory. */
typedef struct {
    void *(*obtain)(void *owner, size_t bytes); /* may return NULL */
    void (*release)(void *owner, void *memory);
    void *owner;
    size_t smallest_block; /* in bytes; 0 for some megabytes */
    ArenaBlock *first, *current;
    size_t used; /* of the current block */
} Arena;

typedef struct {
    ArenaBlock *block;
    size_t used;
} ArenaMark;

/* Aligned to ALIGNMENT and not zeroed. NULL only if `obtain` failed. */
void *arena_take(Arena *arena, size_t bytes);
#define TAKE(arena, type, count) ((type *)arena_take(arena, (size_t)(count) * sizeof(type)))

/* For host memory only. */
void *arena_take_zeros(Arena *arena, size_t bytes);
#define TAKE_ZEROS(arena, type, count)                                                             \
    ((type *)arena_take_zeros(arena, (size_t)(count) * sizeof(type)))

ArenaMark arena_mark(const Arena *arena);
void arena_rewind(Arena *arena, ArenaMark mark); /* gives back all that was taken since the mark */
void arena_reset(Arena *arena);
void arena_free(Arena *arena);
