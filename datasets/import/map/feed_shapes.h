/* The shapes.txt of GTFS feeds. */
#pragma once

#include "datasets/import/gtfs/feed.h"
#include "datasets/import/keys.h"
#include "datasets/import/map/polyline.h"

typedef struct {
    int shape;
    double sequence;
    Point position;
} ShapePoint;

/* All zeros is empty. Shapes are numbered from 1, and 0 is none. */
typedef struct {
    Keys ids; /* of the feed that is being read */
    int count;
    LIST(ShapePoint) points; /* by shape, and then in sequence */
} FeedShapes;

/* For a trip's shape_id, which may be empty. */
int feed_shape_number(FeedShapes *shapes, const char *id);

/* Ends a feed by reading the shapes that its trips named. They are only drawn, so a fault in them
 * gets a note and stops nothing. */
void feed_shapes_read(FeedShapes *shapes, Feed *feed);

/* To be freed; empty if the shape has no points. */
Polyline feed_shape_on(const FeedShapes *shapes, int shape, Map map);
void feed_shapes_free(FeedShapes *shapes);
