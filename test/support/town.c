#include "test/support/town.h"

#include <stdio.h>
#include <string.h>

#include "test/support/program.h"

const char *put_file(const char *folder, const char *name, const char *text) {
    char relative[256];
    snprintf(relative, sizeof relative, "%s/%s", folder + strlen(scratch_path("")), name);
    return scratch_file(relative, text);
}

const char *town_with(const char *name, const char *text) {
    static int count;
    char town[32];
    snprintf(town, sizeof town, "town%d", count++);
    const char *folder = scratch_path(town);
    put_file(folder, "nodes.csv", TOWN_NODES);
    put_file(folder, "links.csv", TOWN_LINKS);
    put_file(folder, "demand.csv", TOWN_DEMAND);
    if (name)
        put_file(folder, name, text);
    return folder;
}
