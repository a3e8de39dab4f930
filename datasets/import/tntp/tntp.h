/* The files of a road network in the TNTP format, as they are. Nodes count from 1. */
#pragma once

#include "datasets/import/graph.h"
#include "datasets/import/import.h"

enum { MAX_TNTP_NODES = 1000000 };

typedef struct {
    int nodes;        /* the highest number */
    int zones;        /* nodes 1 to this, or 0 if not stated */
    int first_thru;   /* no path may pass through a node before it */
    Arcs links;       /* in the file's unit of time */
    Arcs flows;       /* whose length is their trips */
    Point *positions; /* [nodes + 1]; NAN where not known. NULL without a file of them */
} Tntp;

/* In this order, into all zeros. */
bool tntp_read_links(Tntp *tntp, const char *path, Notes *notes, Error *error);
bool tntp_read_flows(Tntp *tntp, const char *path, Notes *notes, Error *error);
bool tntp_read_positions(Tntp *tntp, const char *path, Notes *notes, Error *error);
