#include "datasets/formats/cell.h"
#include "datasets/formats/stop_index.h"
#include "datasets/import/geometry.h"
#include "datasets/import/gtfs/reader.h"

enum { ID, NAME, LAT, LON, PARENT };
static const Column COLUMNS[] = {{"stop_id", false},
                                 {"stop_name", true},
                                 {"stop_lat", false},
                                 {"stop_lon", false},
                                 {"parent_station", true}};

typedef struct {
    FeedReader *feed;
    LIST(char *) parents; /* ids, which may come before their stations do */
} Reader;

/* Feeds write 0, 0 for a position that they do not know. */
static bool read_position(Table *table, FeedStop *stop, Error *error) {
    if (!*table_text(table, LAT) && !*table_text(table, LON))
        return true;
    if (!table_number(table, LAT, "latitude", &stop->position.y, error) ||
        !table_number(table, LON, "longitude", &stop->position.x, error))
        return false;
    stop->placed = stop->position.x != 0 || stop->position.y != 0;
    return on_the_globe(stop->position) ||
           table_fail(table, error, "latitude %s and longitude %s are not on the globe",
                      table_text(table, LAT), table_text(table, LON));
}

static bool read_stop(void *context, Table *table, Error *error) {
    Reader *reader = context;
    Timetable *timetable = reader->feed->timetable;
    const char *id = table_text(table, ID), *fault = id_fault(cell_text(id));
    FeedStop stop = {.feed = reader->feed->number, .station = timetable->stops.count};
    if (fault)
        return table_fail(table, error, "%s", fault);
    if (!read_position(table, &stop, error))
        return false;
    if (add_id(&reader->feed->stop_ids, id, stop.station) != stop.station)
        return skip_row(reader->feed->summary, table, "rows that repeat a stop's id", 0);
    stop.id = format_text("%s", cell_text(id));
    stop.name = format_text("%s", cell_text(table_text(table, NAME)));
    APPEND(timetable->stops, stop);
    APPEND(reader->parents, format_text("%s", table_text(table, PARENT)));
    return true;
}

/* A boarding area is in a platform, and that in a station: two steps at most. */
static void find_stations(const Reader *reader, int first) {
    FeedStop *stops = reader->feed->timetable->stops.items;
    for (int i = 0; i < reader->parents.count; i++) {
        FeedStop *stop = &stops[first + i];
        for (int step = 0; step < 2; step++) {
            const char *id = reader->parents.items[stop->station - first];
            int parent = find_id(&reader->feed->stop_ids, id);
            if (parent < 0) {
                tally(reader->feed->summary, KEPT, "stops whose parent station is missing",
                      step == 0 && *id, 0);
                break;
            }
            stop->station = parent;
            if (!stop->placed) {
                stop->position = stops[parent].position;
                stop->placed = stops[parent].placed;
            }
        }
    }
}

bool read_stops(FeedReader *feed, Error *error) {
    Reader reader = {.feed = feed};
    int first = feed->timetable->stops.count;
    FeedFile file = {"stops.txt", COLUMNS, COUNT_OF(COLUMNS), read_stop, false};
    bool ok = feed_read(&feed->feed, file, &reader, error);
    if (ok)
        find_stations(&reader, first);
    for (int i = 0; i < reader.parents.count; i++)
        free(reader.parents.items[i]);
    free(reader.parents.items);
    return ok;
}
