#include "report/gtfs.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "datasets/formats/cell.h"
#include "report/archive.h"
#include "report/course.h"
#include "report/values.h"

enum { ROUTE_TYPE_RAIL = 2, ROUTE_TYPE_BUS = 3, MAX_STOP_TIMES = 10000000 };

bool gtfs_includes(const Line *line) {
    return line->pattern || (!line->fixed && line->path_length > 1);
}

/* A field of users' text. GTFS wants UTF-8 without tabs or line breaks. */
static void print_text(FILE *stream, const char *text) {
    json_t *valid = json_text(text);
    char *field = format_text("%s", json_string_value(valid));
    for (char *at = field; *at; at++)
        if ((unsigned char)*at < ' ')
            *at = ' ';
    cell_print(stream, field);
    free(field);
    json_decref(valid);
}

static void print_time(FILE *stream, long long seconds) {
    fprintf(stream, ",%02lld:%02lld:%02lld", seconds / 3600, seconds / 60 % 60, seconds % 60);
}

typedef struct {
    const Lines *lines;
    const Offsets *offsets;
    const Feed *feed;
    const CityMap *map;
} Export;

/* One direction of a line. */
typedef struct {
    const City *city;
    const Feed *feed;
    const CityMap *map;
    const Line *line;
    bool back;
    char shape[24]; /* such as 7_0 */
    char id[40];    /* the same for a route's one trip, and such as 7_0_12 for a service's */
    int departs;    /* seconds after midnight */
} Trip;

static int trip_call(const Trip *trip, int i) {
    const Route *route = trip->line->route;
    return route->stops[trip->back ? route->length - 1 - i : i];
}

static double metres_apart(const City *city, int a, int b) {
    return hypot(city->metres[a].x - city->metres[b].x, city->metres[a].y - city->metres[b].y);
}

/* 0 for a trip that heads the same way as its line's first pattern. */
static int direction_of(const Trip *trip) {
    const Route *first = trip->line->first->route;
    if (trip->line->first == trip->line)
        return trip->back;
    int from = trip_call(trip, 0), to = trip_call(trip, trip->line->route->length - 1);
    int start = first->stops[0], end = first->stops[first->length - 1];
    return metres_apart(trip->city, from, end) + metres_apart(trip->city, to, start) <
           metres_apart(trip->city, from, start) + metres_apart(trip->city, to, end);
}

static void print_trip(FILE *stream, const Trip *trip) {
    int last = trip_call(trip, trip->line->route->length - 1);
    fprintf(stream, "%s,daily,%s,", trip->line->first->id, trip->id);
    print_text(stream, city_stop_name(trip->city, last, (char[16]){0}));
    fprintf(stream, ",%d,%s\n", direction_of(trip), trip->shape);
}

static Ticks ticks_to_call(const Trip *trip, int i) {
    const Pattern *pattern = trip->line->pattern;
    int hop = trip->back ? trip->line->route->length - 1 - i : i - 1;
    return pattern ? to_ticks(pattern_hop_minutes(pattern, trip->city, hop))
                   : city_hop(trip->city, trip_call(trip, i - 1), trip_call(trip, i));
}

static void print_stop_times(FILE *stream, const Trip *trip) {
    Ticks ticks = 0;
    for (int i = 0; i < trip->line->route->length; i++) {
        ticks += i > 0 ? ticks_to_call(trip, i) : 0;
        long long seconds = trip->departs + (long long)(60 * to_minutes(ticks) + 0.5);
        fputs(trip->id, stream);
        print_time(stream, seconds);
        print_time(stream, seconds);
        fputc(',', stream);
        print_text(stream, city_stop_id(trip->city, trip_call(trip, i), (char[16]){0}));
        fprintf(stream, ",%d,%d\n", i + 1, trip->line->pattern != NULL);
    }
}

static void print_frequency(FILE *stream, const Trip *trip) {
    fputs(trip->id, stream);
    print_time(stream, trip->feed->opens);
    print_time(stream, trip->feed->closes);
    fprintf(stream, ",%d,0\n", trip->line->fleet.headway_seconds);
}

static void print_shape(FILE *stream, const Trip *trip) {
    Polyline course = line_course(trip->line, trip->back, trip->city, trip->map);
    for (int i = 0; i < course.count; i++)
        fprintf(stream, "%s,%.7f,%.7f,%d\n", trip->shape, course.items[i].y, course.items[i].x,
                i + 1);
    free(course.items);
}

static void print_agency(FILE *stream, const Lines *lines, const Feed *feed) {
    fputs("1,", stream);
    print_text(stream, feed->agency);
    fputc(',', stream);
    print_text(stream, feed->url);
    fprintf(stream, ",%s\n", feed->timezone);
}

/* To be freed. */
static bool *stops_called_at(const Lines *lines) {
    bool *called = NEW(bool, lines->city->stops);
    for (const Line *line = lines->lines; line < lines->lines + lines->count; line++)
        for (int i = 0; gtfs_includes(line) && i < line->route->length; i++)
            called[line->route->stops[i]] = true;
    return called;
}

static void print_stops(FILE *stream, const Lines *lines, const Feed *feed) {
    const City *city = lines->city;
    bool *called = stops_called_at(lines);
    for (int stop = 0; stop < city->stops; stop++) {
        if (!called[stop])
            continue;
        print_text(stream, city_stop_id(city, stop, (char[16]){0}));
        fputc(',', stream);
        print_text(stream, city_stop_name(city, stop, (char[16]){0}));
        fprintf(stream, ",%.7f,%.7f\n", city->positions[stop].y, city->positions[stop].x);
    }
    free(called);
}

static void print_transfers(FILE *stream, const Lines *lines, const Feed *feed) {
    const City *city = lines->city;
    bool *called = stops_called_at(lines);
    for (int arc = 0; arc < 2 * city->walk_count; arc++) {
        Walk walk = city->walks[arc / 2];
        if (!called[walk.a] || !called[walk.b])
            continue;
        print_text(stream, city_stop_id(city, arc % 2 ? walk.b : walk.a, (char[16]){0}));
        fputc(',', stream);
        print_text(stream, city_stop_id(city, arc % 2 ? walk.a : walk.b, (char[16]){0}));
        fprintf(stream, ",2,%.0f\n", 60 * walk.minutes); /* 2: it takes at least so many seconds */
    }
    free(called);
}

static int route_type(const Line *line) {
    int type = line->pattern ? mode_route_type(line->pattern->mode) : ROUTE_TYPE_BUS;
    return type < 0 ? ROUTE_TYPE_RAIL : type;
}

static void print_routes(FILE *stream, const Lines *lines, const Feed *feed) {
    const City *city = lines->city;
    const char *about = lines->service          ? "Its departures are timed by Routeloom."
                        : city->demand_modelled ? "Proposed. Its headway is set by modelled demand."
                                                : "Proposed. Its headway is set by demand.";
    for (const Line *line = lines->lines; line < lines->lines + lines->count; line++) {
        if (!gtfs_includes(line) || line->first != line)
            continue;
        char *name =
            format_text("%s to %s", city_stop_name(city, line->path[0], (char[16]){0}),
                        city_stop_name(city, line->path[line->path_length - 1], (char[16]){0}));
        fprintf(stream, "%s,1,", line->id);
        print_text(stream, line->label);
        fputc(',', stream);
        print_text(stream, name);
        fprintf(stream, ",%s,%d,%s,FFFFFF\n", about, route_type(line), line->colour);
        free(name);
    }
}

static void print_calendar(FILE *stream, const Lines *lines, const Feed *feed) {
    fprintf(stream, "daily,1,1,1,1,1,1,1,%d,%d\n", feed->start_date, feed->end_date);
}

static void print_feed_info(FILE *stream, const Lines *lines, const Feed *feed) {
    print_text(stream, feed->agency);
    for (int i = 0; i < 2; i++) {
        fputc(',', stream);
        print_text(stream, feed->url);
    }
    /* "und" is the code of a language that is not known. */
    fprintf(stream, ",und,%d,%d,%d\n", feed->start_date, feed->end_date, feed->start_date);
}

typedef enum { FOR_BOTH, FOR_ROUTES, FOR_SERVICES } Use;

/* Each has one of the three ways to print its rows. */
typedef struct {
    const char *name, *header;
    void (*print)(FILE *stream, const Lines *lines, const Feed *feed);
    void (*print_for_direction)(FILE *stream, const Trip *trip);
    void (*print_for_trip)(FILE *stream, const Trip *trip);
    Use use;
} FeedTable;

static const FeedTable TABLES[] = {
    {"agency.txt", "agency_id,agency_name,agency_url,agency_timezone", .print = print_agency},
    {"stops.txt", "stop_id,stop_name,stop_lat,stop_lon", .print = print_stops},
    {"routes.txt",
     "route_id,agency_id,route_short_name,route_long_name,route_desc,route_type,route_color,"
     "route_text_color",
     .print = print_routes},
    {"trips.txt", "route_id,service_id,trip_id,trip_headsign,direction_id,shape_id",
     .print_for_trip = print_trip},
    {"stop_times.txt", "trip_id,arrival_time,departure_time,stop_id,stop_sequence,timepoint",
     .print_for_trip = print_stop_times},
    {"frequencies.txt", "trip_id,start_time,end_time,headway_secs,exact_times",
     .print_for_direction = print_frequency, .use = FOR_ROUTES},
    {"transfers.txt", "from_stop_id,to_stop_id,transfer_type,min_transfer_time",
     .print = print_transfers, .use = FOR_SERVICES},
    {"shapes.txt", "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence",
     .print_for_direction = print_shape},
    {"calendar.txt",
     "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date",
     .print = print_calendar},
    {"feed_info.txt",
     "feed_publisher_name,feed_publisher_url,feed_contact_url,feed_lang,feed_start_date,"
     "feed_end_date,feed_version",
     .print = print_feed_info},
};

static int directions(const Line *line) {
    return !gtfs_includes(line) ? 0 : line->route->one_way ? 1 : 2;
}

static void print_direction(FILE *stream, const FeedTable *table, const Export *export, int l,
                            bool back) {
    const Feed *feed = export->feed;
    const Line *line = &export->lines->lines[l];
    Trip trip = {export->lines->city, feed, export->map, line, back, .departs = feed->opens};
    snprintf(trip.shape, sizeof trip.shape, "%s_%d", line->id, back);
    snprintf(trip.id, sizeof trip.id, "%s", trip.shape);
    if (table->print_for_direction)
        table->print_for_direction(stream, &trip);
    if (!table->print_for_trip)
        return;
    if (!line->pattern) {
        table->print_for_trip(stream, &trip);
        return;
    }
    /* A line whose headway is longer than the day still runs once. */
    trip.departs += export->offsets[l].seconds[back] % (feed->closes - feed->opens);
    for (int k = 1; trip.departs < feed->closes; k++, trip.departs += line->fleet.headway_seconds) {
        snprintf(trip.id, sizeof trip.id, "%s_%d", trip.shape, k);
        table->print_for_trip(stream, &trip);
    }
}

static Member make_member(const FeedTable *table, const Export *export) {
    Member member = {.name = table->name};
    FILE *stream = memory_stream(&member.bytes, &member.size);
    fprintf(stream, "%s\n", table->header);
    if (table->print)
        table->print(stream, export->lines, export->feed);
    for (int l = 0; !table->print && l < export->lines->count; l++)
        for (int back = 0; back < directions(&export->lines->lines[l]); back++)
            print_direction(stream, table, export, l, back);
    memory_stream_close(stream);
    return member;
}

static bool check_size(const Lines *lines, const Feed *feed, Error *error) {
    double rows = 0;
    for (const Line *line = lines->lines; lines->service && line < lines->lines + lines->count;
         line++)
        rows += directions(line) * line->route->length *
                ceil((double)(feed->closes - feed->opens) / line->fleet.headway_seconds);
    return rows <= MAX_STOP_TIMES ||
           fail_input(error,
                      "the timetable would have %.0f stop times, and the limit is %d; give shorter "
                      "`hours` or longer headways",
                      rows, MAX_STOP_TIMES);
}

bool gtfs_write(const Lines *lines, const CityMap *map, const Offsets *offsets, const Feed *feed,
                const char *path, Error *error) {
    if (!check_size(lines, feed, error))
        return false;
    Member members[COUNT_OF(TABLES)];
    int count = 0;
    for (int i = 0; i < COUNT_OF(TABLES); i++)
        if (TABLES[i].use != (lines->service ? FOR_ROUTES : FOR_SERVICES))
            members[count++] = make_member(&TABLES[i], &(Export){lines, offsets, feed, map});
    bool ok = archive_write(members, count, path, error);
    for (int i = 0; i < count; i++)
        free(members[i].bytes);
    return ok;
}
