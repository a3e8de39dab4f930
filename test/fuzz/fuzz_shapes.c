/* What an import reads only for the map and the census: shapes, zones' further columns, and roads.
 * The rest of the feed is sound, so that most inputs get that far. */
#include <string.h>

#include "datasets/import/gtfs/import_gtfs.h"
#include "test/fuzz/input.h"

static const char *const FEED[][2] = {
    {"stops.txt", "stop_id,stop_lat,stop_lon\nA,1,10\nB,1,10.005\nC,1,10.01\nD,1.004,10.005\n"},
    {"routes.txt", "route_id,route_type\nbus,3\nrail,2\n"},
    {"trips.txt", "trip_id,route_id,service_id,shape_id\n1,bus,w,s\n2,bus,w,t\n3,rail,w,s\n"},
    {"stop_times.txt", "trip_id,stop_sequence,stop_id,arrival_time,departure_time\n"
                       "1,1,A,8:00:00,\n1,2,B,8:02:00,\n1,3,C,8:04:00,\n2,1,C,9:00:00,\n"
                       "2,2,D,9:02:00,\n2,3,C,9:04:00,\n3,1,A,8:00:00,\n3,2,C,8:02:00,\n"}};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    for (int i = 0; i < COUNT_OF(FEED); i++)
        put_part(FEED[i][0], (Input){(const uint8_t *)FEED[i][1], strlen(FEED[i][1])});
    Input input = {data, size};
    put_part("shapes.txt", next_part(&input));
    const char *feed = input_folder(), *zones = put_part("zones.csv", next_part(&input));
    const char *roads = put_part("roads.txt", next_part(&input));
    GtfsOptions options = {.timetable = {&feed, 1, .layover = -1},
                           .zones.path = zones,
                           .roads.path = roads,
                           .demand.typical_minutes = 10,
                           .cluster_metres = 300,
                           .link_metres = 800,
                           .reach_metres = 800};
    Import import = {0};
    Error error = {0};
    bool ok = check_outcome(import_gtfs(&import, &options, &error), &error);
    require(ok || zones || roads, "no shapes stop an import");
    CityMap map = {0};
    const char *path = input_path(MAP_FILE);
    require(!ok || (city_map_write(&import.map, path, import.city, &error) &&
                    city_map_read(&map, path, import.city, NULL, &error)),
            "an import's map can be read");
    require(!ok || map.features.count == import.map.features.count, "its ways fit its stops");
    city_map_free(&map);
    import_free(&import);
    return 0;
}
