/* Networks on disk: a title, a count, and one route a line. docs/files.md has the details. */
#pragma once

#include "datasets/formats/notes.h"
#include "transit/model/network.h"

/* Makes a new network that just fits the file's routes. Streets connect each route's consecutive
 * stops; other rules are left for scoring to check. `notes` may be NULL. */
bool routes_read(Network *network, const char *path, const City *city, Notes *notes, Error *error);

typedef struct {
    Network network;
    char *title; /* empty without one */
    long line;   /* where it begins */
} ListedNetwork;

typedef struct {
    int count;
    ListedNetwork *items;
} NetworkList;

typedef struct {
    bool from_zero; /* the file counts stops from 0, and the city from 1 */
    bool many;      /* it may hold several networks, each with its count */
} RouteForm;

/* The same with a choice of form. A failure leaves the list empty. */
bool networks_read(NetworkList *list, const char *path, const City *city, RouteForm form,
                   Notes *notes, Error *error);
void network_list_free(NetworkList *list);

/* Frees the list, but for its first network. That is all zeros if there is none. */
Network network_list_take_first(NetworkList *list);

bool routes_write(const Network *network, const char *path, const City *city, const char *title,
                  Error *error);
