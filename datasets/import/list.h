/* Arrays that grow. All zeros is an empty list; release one with free(list.items). */
#pragma once

#include <stdlib.h>

#include "base/memory.h"

#define LIST(type)                                                                                 \
    struct {                                                                                       \
        type *items; /* NOLINT(bugprone-macro-parentheses): a type */                              \
        int count, room;                                                                           \
    }

__attribute__((returns_nonnull)) void *list_make_room(void *items, int count, int *room,
                                                      size_t size);

/* The item must not depend on the list itself. */
#define APPEND(list, ...)                                                                          \
    ((list).items =                                                                                \
         list_make_room((list).items, (list).count, &(list).room, sizeof *(list).items),           \
     (list).items[(list).count] = (__VA_ARGS__), (void)(list).count++)

#define SORT(list, compare)                                                                        \
    ((list).items ? qsort((list).items, (size_t)(list).count, sizeof *(list).items, compare)       \
                  : (void)0)

/* -1, 0 or 1, as qsort wants. */
#define ORDER(a, b) (((a) > (b)) - ((a) < (b)))

typedef LIST(int) Integers;
typedef LIST(double) Reals;

/* Sorts the list, which must not be empty. */
double median(Reals *reals);
