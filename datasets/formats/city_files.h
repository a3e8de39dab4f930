/* Cities on disk. docs/files.md describes the layouts. */
#pragma once

#include "datasets/formats/notes.h"
#include "transit/model/problem.h"

enum { MAX_FILE_NAME = 256, MAX_FEEDS = 32, MAX_LAYOVER_MINUTES = 1440 };

#define WALKS_FILE "walks.csv"

/* Which trips of a GTFS feed an import took. */
typedef struct {
    char name[MAX_FILE_NAME]; /* of its file or folder */
    char date[16];            /* such as 2024-03-18; empty if the feed has no calendar */
    int from, to; /* the part of the window that it covers: seconds after midnight, whole minutes */
} FeedRecord;

/* What is known of a city beside its stops, links and demand. */
typedef struct {
    char name[256];
    Limits limits; /* 0 where not known */

    /* Route files in the city's folder: today's network, and the lines that stay. May be empty. */
    char existing[MAX_FILE_NAME], fixed[MAX_FILE_NAME];

    char service[MAX_FILE_NAME]; /* today's service file, there too; may be empty */
    double layover;              /* minutes after each run of a bus */

    int feed_count;
    FeedRecord feeds[MAX_FEEDS];
} CityInfo;

/* A finished city, from a folder or from the prefix of files in Mumford's layout. Limits that its
 * city.json lacks are the literature's if it has a benchmark's name. `info` and `notes` may be
 * NULL. */
City *city_read(const char *path, CityInfo *info, Notes *notes, Error *error);

/* The path, to be freed, of a file that the CityInfo of the city at `city_path` names. */
char *city_file(const char *city_path, const char *name);

/* Writes nodes.csv, links.csv, demand.csv, city.json and any walks.csv, which read back as the same
 * city. It is for an empty folder, such as base/folder.h gives. */
bool city_write(const City *city, const CityInfo *info, const char *folder, Error *error);
