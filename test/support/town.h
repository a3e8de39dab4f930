/* A small city on disk, whose figures can be worked out by hand:
 *
 *     1 --4-- 2 --2.5-- 3 --6-- 4        5 (no streets)
 *
 * Trips: 10 from 1 to 2, 30 from 1 to 4 and 60 from 4 to 3. Stop 2 is no terminal. */
#pragma once

#define TOWN_NODES                                                                                 \
    "id,lat,lon,terminal\n1,52.51,13.41,1\n2,52.52,13.42,0\n3,52.53,13.43,1\n4,52.54,13.44,1\n"    \
    "5,52.55,13.45,1\n"
#define TOWN_LINKS "from,to,travel_time\n1,2,4\n2,3,2.5\n3,4,6\n"
#define TOWN_DEMAND "from,to,demand\n1,2,10\n1,4,30\n4,3,60\n"

/* Writes the town to a new scratch folder, with `text` as the file `name` unless that is NULL. */
const char *town_with(const char *name, const char *text);

/* Adds or replaces a file in a scratch folder, and returns its path. */
const char *put_file(const char *folder, const char *name, const char *text);
