/* Finds the feeds in an archive or a folder, however deep, and in the archives inside those. */
#pragma once

#include "datasets/import/gtfs/feed.h"

/* The feed lasts until it returns. */
typedef bool VisitFeed(void *context, Feed *feed, Error *error);

/* A feed at the top is the only one. Otherwise they are those in the subfolders, and without any of
 * those, those in the archives. Fails if there is none. */
bool visit_feeds(const char *path, Import *import, VisitFeed *visit, void *context, Error *error);
