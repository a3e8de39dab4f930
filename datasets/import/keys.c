#include "datasets/import/keys.h"

#include "base/rng.h"

/* The slot that holds the key, or the free one where it belongs. */
static Key *find_slot(const Keys *keys, const char *bytes, size_t size) {
    uint64_t hash = size;
    for (size_t at = 0; at < size; at += sizeof hash) {
        uint64_t word = 0;
        memcpy(&word, bytes + at, size - at < sizeof word ? size - at : sizeof word);
        hash = scramble(hash ^ word);
    }
    for (;; hash++) {
        Key *key = &keys->keys[hash & (keys->slots - 1)];
        if (!key->bytes || (key->size == size && memcmp(key->bytes, bytes, size) == 0))
            return key;
    }
}

static void grow(Keys *keys) {
    Keys old = *keys;
    keys->slots = old.slots ? 2 * old.slots : 64;
    keys->keys = NEW(Key, keys->slots);
    for (size_t slot = 0; slot < old.slots; slot++)
        if (old.keys[slot].bytes)
            *find_slot(keys, old.keys[slot].bytes, old.keys[slot].size) = old.keys[slot];
    free(old.keys);
}

int keys_add(Keys *keys, const void *bytes, size_t size, int number) {
    if (2 * keys->count >= keys->slots)
        grow(keys);
    Key *key = find_slot(keys, bytes, size);
    if (!key->bytes) {
        *key = (Key){memcpy(NEW(char, size + 1), bytes, size), size, number};
        keys->count++;
    }
    return key->number;
}

void keys_set(Keys *keys, const void *bytes, size_t size, int number) {
    keys_add(keys, bytes, size, number);
    find_slot(keys, bytes, size)->number = number;
}

int keys_find(const Keys *keys, const void *bytes, size_t size) {
    const Key *key = keys->slots ? find_slot(keys, bytes, size) : NULL;
    return key && key->bytes ? key->number : -1;
}

void keys_free(Keys *keys) {
    for (size_t slot = 0; slot < keys->slots; slot++)
        free(keys->keys[slot].bytes);
    free(keys->keys);
    *keys = (Keys){0};
}

char *add_unique_id(Keys *keys, const char *id, int number) {
    char *unique = format_text("%s", id);
    for (int copy = 2; add_id(keys, unique, number) != number; copy++) {
        free(unique);
        unique =
            format_text("%.*s~%d", strlen(id) > 180 ? 0 : 180, id, copy); /* ids have a limit */
    }
    return unique;
}
