#include "report/gtfs.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "datasets/formats/cell.h"
#include "report/archive.h"
#include "report/values.h"

enum { ROUTE_TYPE_BUS = 3 };

bool gtfs_includes(const Line *line) {
    return !line->fixed && line->path_length > 1;
}

/* A field of users' text. GTFS wants UTF-8 without tabs or line breaks. */
static void print_text(FILE *stream, const char *text) {
    json_t *valid = json_text(text + strspn(text, " \t\r\n"));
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

/* One direction of a line. Its id, such as 7_0, is its shape's too. */
typedef struct {
    const City *city;
    const Feed *feed;
    const Line *line;
    bool back;
    char id[24];
} Trip;

static int stop_along(const Trip *trip, const Stop *stops, int length, int i) {
    return stops[trip->back ? length - 1 - i : i];
}

static int trip_call(const Trip *trip, int i) {
    return stop_along(trip, trip->line->route->stops, trip->line->route->length, i);
}

static void print_trip(FILE *stream, const Trip *trip) {
    int last = trip_call(trip, trip->line->route->length - 1);
    fprintf(stream, "%s,daily,%s,", trip->line->label, trip->id);
    print_text(stream, city_stop_name(trip->city, last, (char[16]){0}));
    fprintf(stream, ",%d,%s\n", trip->back, trip->id);
}

static void print_stop_times(FILE *stream, const Trip *trip) {
    Ticks ticks = 0;
    for (int i = 0; i < trip->line->route->length; i++) {
        ticks += i > 0 ? city_hop(trip->city, trip_call(trip, i - 1), trip_call(trip, i)) : 0;
        long long seconds = trip->feed->opens + (long long)(60 * to_minutes(ticks) + 0.5);
        fputs(trip->id, stream);
        print_time(stream, seconds);
        print_time(stream, seconds);
        fputc(',', stream);
        print_text(stream, city_stop_id(trip->city, trip_call(trip, i), (char[16]){0}));
        fprintf(stream, ",%d,0\n", i + 1);
    }
}

static void print_frequency(FILE *stream, const Trip *trip) {
    fputs(trip->id, stream);
    print_time(stream, trip->feed->opens);
    print_time(stream, trip->feed->closes);
    fprintf(stream, ",%d,0\n", trip->line->service.headway_seconds);
}

static void print_shape(FILE *stream, const Trip *trip) {
    const Line *line = trip->line;
    for (int i = 0; i < line->path_length; i++) {
        Point at = trip->city->positions[stop_along(trip, line->path, line->path_length, i)];
        fprintf(stream, "%s,%.7f,%.7f,%d\n", trip->id, at.y, at.x, i + 1);
    }
}

static void print_agency(FILE *stream, const Lines *lines, const Feed *feed) {
    fputs("1,", stream);
    print_text(stream, feed->agency);
    fputc(',', stream);
    print_text(stream, feed->url);
    fprintf(stream, ",%s\n", feed->timezone);
}

static void print_stops(FILE *stream, const Lines *lines, const Feed *feed) {
    const City *city = lines->city;
    bool *called = NEW(bool, city->stops);
    for (const Line *line = lines->lines; line < lines->lines + lines->count; line++)
        for (int i = 0; gtfs_includes(line) && i < line->route->length; i++)
            called[line->route->stops[i]] = true;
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

static void print_routes(FILE *stream, const Lines *lines, const Feed *feed) {
    const City *city = lines->city;
    for (const Line *line = lines->lines; line < lines->lines + lines->count; line++) {
        if (!gtfs_includes(line))
            continue;
        char *name =
            format_text("%s to %s", city_stop_name(city, line->path[0], (char[16]){0}),
                        city_stop_name(city, line->path[line->path_length - 1], (char[16]){0}));
        fprintf(stream, "%s,1,%s,", line->label, line->label);
        print_text(stream, name);
        fprintf(stream, ",Proposed. Its headway is set by %sdemand.,%d,%s,FFFFFF\n",
                city->demand_modelled ? "modelled " : "", ROUTE_TYPE_BUS, line->colour);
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

/* Each has one of the two ways to print its rows. */
typedef struct {
    const char *name, *header;
    void (*print)(FILE *stream, const Lines *lines, const Feed *feed);
    void (*print_for_trip)(FILE *stream, const Trip *trip);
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
     .print_for_trip = print_frequency},
    {"shapes.txt", "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence",
     .print_for_trip = print_shape},
    {"calendar.txt",
     "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date",
     .print = print_calendar},
    {"feed_info.txt",
     "feed_publisher_name,feed_publisher_url,feed_contact_url,feed_lang,feed_start_date,"
     "feed_end_date,feed_version",
     .print = print_feed_info},
};

static void print_table(FILE *stream, const FeedTable *table, const Lines *lines,
                        const Feed *feed) {
    fprintf(stream, "%s\n", table->header);
    if (table->print) {
        table->print(stream, lines, feed);
        return;
    }
    for (const Line *line = lines->lines; line < lines->lines + lines->count; line++) {
        for (int back = 0; gtfs_includes(line) && back < (line->route->one_way ? 1 : 2); back++) {
            Trip trip = {.city = lines->city, .feed = feed, .line = line, .back = back};
            snprintf(trip.id, sizeof trip.id, "%s_%d", line->label, trip.back);
            table->print_for_trip(stream, &trip);
        }
    }
}

static Member make_member(const FeedTable *table, const Lines *lines, const Feed *feed) {
    Member member = {.name = table->name};
    FILE *stream = memory_stream(&member.bytes, &member.size);
    print_table(stream, table, lines, feed);
    memory_stream_close(stream);
    return member;
}

bool gtfs_write(const Lines *lines, const Feed *feed, const char *path, Error *error) {
    Member members[COUNT_OF(TABLES)];
    for (int i = 0; i < COUNT_OF(TABLES); i++)
        members[i] = make_member(&TABLES[i], lines, feed);
    bool ok = archive_write(members, COUNT_OF(members), path, error);
    for (int i = 0; i < COUNT_OF(members); i++)
        free(members[i].bytes);
    return ok;
}
