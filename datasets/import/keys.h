/* A hash table from ids, or any other bytes, to numbers that are not negative. */
#pragma once

#include <string.h>

#include "datasets/import/list.h"

typedef struct {
    char *bytes; /* NULL in a free slot */
    size_t size;
    int number;
} Key;

/* All zeros is an empty table. */
typedef struct {
    size_t count, slots;
    Key *keys;
} Keys;

/* Gives the key that number unless it has one already, and returns the one that it has. */
int keys_add(Keys *keys, const void *bytes, size_t size, int number);

/* Gives it that number in any case. */
void keys_set(Keys *keys, const void *bytes, size_t size, int number);

/* -1 for an unknown key. */
int keys_find(const Keys *keys, const void *bytes, size_t size);

/* Adds the id or, if another number has it, the first that is free of id~2, id~3 and so on. Returns
 * that, to be freed. */
char *add_unique_id(Keys *keys, const char *id, int number);

void keys_free(Keys *keys);

static inline int add_id(Keys *keys, const char *id, int number) {
    return keys_add(keys, id, strlen(id), number);
}

static inline int find_id(const Keys *keys, const char *id) {
    return keys_find(keys, id, strlen(id));
}
