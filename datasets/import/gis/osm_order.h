/* Overpass lists ways before their nodes, and GDAL loses ways that are far ahead of theirs. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Does a node come after a way, in this XML of OpenStreetMap? */
bool osm_has_late_nodes(const char *xml, size_t size);

/* The same `size` bytes with the nodes first; to be freed. */
char *osm_with_nodes_first(const char *xml, size_t size);
