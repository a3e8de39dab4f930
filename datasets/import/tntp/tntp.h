/* The files of a road network in the TNTP format, as they are. Nodes count from 1. */
#pragma once

#include "datasets/import/graph.h"
#include "datasets/import/import.h"

/* A node whose number in the files is above this gets the next free one here. */
enum { MAX_TNTP_NODES = 1000000 };

typedef struct {
    int nodes;                       /* the highest number */
    int zones;                       /* nodes 1 to this, or 0 if not stated */
    int first_thru;                  /* no path may pass through a node before it */
    Integers large;                  /* those larger numbers, in order, of the last nodes */
    double usual_length, usual_time; /* medians over the links that have both; 0 without any */
    Arcs links;                      /* in the file's unit of time; those that are open */
    Arcs flows;                      /* whose length is their trips */
    Point *positions; /* [nodes + 1]; NAN where not known. NULL without a file of them */
} Tntp;

/* In this order, into all zeros. */
bool tntp_read_links(Tntp *tntp, const char *path, double minutes_a_unit, Import *import,
                     Error *error);
bool tntp_read_flows(Tntp *tntp, const char *path, Notes *notes, Error *error);
bool tntp_read_positions(Tntp *tntp, const char *path, Notes *notes, Error *error);

/* Between a number in the files and a node. The node is 0 if the network has no such number. */
int tntp_node(const Tntp *tntp, double number);
int tntp_number(const Tntp *tntp, int node);
