/* A city from a road network and a trip table in the TNTP format. */
#pragma once

#include "datasets/import/tntp/tntp.h"

typedef enum {
    WAY_BACK_SAME,   /* a one-way street has a twin nearby that is as quick */
    WAY_BACK_DETOUR, /* the link takes as long as the drive back, if there is one */
} WayBack;

typedef struct {
    const char *folder;
    double minutes_a_unit;
    WayBack way_back;
    bool symmetric;
} TntpOptions;

bool import_tntp(Import *import, const TntpOptions *options, Error *error);

/* Its second step, once the files are read. */
bool city_from_tntp(Import *import, const Tntp *tntp, const TntpOptions *options, Error *error);
