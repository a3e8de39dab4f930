/* The best recipe's instances, and the teacher's network for each that it has come to. */
#pragma once

#include <stdatomic.h>

#include "train/instance.h"
#include "train/recipe.h"

typedef struct {
    bool solved;
    Network network;    /* empty if the teacher found none */
    Instance *instance; /* kept open, or NULL */
} Demonstration;

/* Threads may work on different instances at once. */
typedef struct Demonstrations {
    const Recipe *recipe;
    int count;
    Demonstration *all;
    atomic_llong open_pairs; /* of stops, in the instances that are kept open */
} Demonstrations;

Demonstrations *demonstrations_new(const Recipe *recipe);
void demonstrations_free(Demonstrations *demonstrations); /* NULL is fine too */

int most_instance_stops(const Recipe *recipe);

/* An instance depends on its number alone. NULL on failure. Give it back after use. */
Instance *borrow_instance(Demonstrations *demonstrations, int index, Error *error);
void return_instance(Demonstrations *demonstrations, int index, Instance *instance);

/* Has the teacher solve those of the list that it has not yet, on all threads and ranks. Any that
 * the watch cuts short stay unsolved. */
bool demonstrate(Demonstrations *demonstrations, int count, const int *indices, int threads,
                 const Watch *watch, Error *error);

void demonstrations_store(const Demonstrations *demonstrations, Checkpoint *state);
bool demonstrations_fetch(Demonstrations *demonstrations, const Checkpoint *state, Error *error);

/* By the size of the teacher's networks, so that threads that take them in turn end together. */
const int *largest_first(const Demonstrations *demonstrations, int count, const int *indices,
                         Arena *arena);
