#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "datasets/formats/cell.h"
#include "datasets/formats/city_layouts.h"
#include "datasets/formats/plain_demand.h"

enum { ID, LAT, LON, X, Y, TERMINAL, NAME };
static const Column NODE_COLUMNS[] = {
    [ID] = {"id stop_id node_id stop node", false},
    [LAT] = {"lat latitude stop_lat", true},
    [LON] = {"lon longitude lng long stop_lon", true},
    [X] = {"x", true},
    [Y] = {"y", true},
    [TERMINAL] = {"terminal is_terminal terminus", true},
    [NAME] = {"name stop_name", true},
};

enum { FROM, TO, AMOUNT, PAIR_COLUMNS };
#define FROM_NAMES "from origin source from_id from_stop_id"
#define TO_NAMES "to destination target to_id to_stop_id"
static const Column LINK_COLUMNS[PAIR_COLUMNS] = {
    {FROM_NAMES, false},
    {TO_NAMES, false},
    {"travel_time travel_time_min travel_time_minutes minutes time", false}};
static const Column WALK_COLUMNS[PAIR_COLUMNS] = {
    {FROM_NAMES, false},
    {TO_NAMES, false},
    {"minutes mins walk_time walking_time walk_minutes travel_time time", false}};
static const Column DEMAND_COLUMNS[PAIR_COLUMNS] = {
    {FROM_NAMES, false}, {TO_NAMES, false}, {"demand trips", false}};

const char *const LINK_SOURCE_NAMES[] = {[LINK_GIVEN] = "",
                                         [LINK_TIMETABLE] = "timetable",
                                         [LINK_ROAD] = "road",
                                         [LINK_GUESS] = "guess"};

/* A row of the nodes file, kept until we know how many stops the city has. */
typedef struct {
    char *id, *name;
    long line;
    Point position;
    bool placed, terminal;
} Node;

static bool read_id(const Table *table, Node *node, Error *error) {
    const char *id = cell_text(table_text(table, ID));
    if (id_fault(id))
        return table_fail(table, error, "%s", id_fault(id));
    node->id = format_text("%s", id);
    return true;
}

static bool has_lat_or_lon(const Table *table) {
    return table_has(table, LAT) || table_has(table, LON);
}

static bool read_position(Table *table, Node *node, Error *error) {
    int x = has_lat_or_lon(table) ? LON : X, y = has_lat_or_lon(table) ? LAT : Y;
    node->placed = *table_text(table, x) || *table_text(table, y);
    return !node->placed || (read_coordinate(table, x, &node->position.x, error) &&
                             read_coordinate(table, y, &node->position.y, error));
}

static bool read_terminal(const Table *table, Node *node, Error *error) {
    static const char *const words[][2] = {
        {"0", "1"}, {"0.0", "1.0"}, {"false", "true"}, {"no", "yes"}, {"n", "y"}};
    const char *text = table_has(table, TERMINAL) ? table_text(table, TERMINAL) : "1";
    for (int i = 0; i < COUNT_OF(words); i++) {
        node->terminal = strcasecmp(text, words[i][true]) == 0;
        if (node->terminal || strcasecmp(text, words[i][false]) == 0)
            return true;
    }
    return table_fail(table, error, "terminal must be 1 or 0, not '%.60s'", text);
}

static bool read_nodes(Table *table, Node *nodes, int *count, Error *error) {
    if (!table_find_header(table, NODE_COLUMNS, COUNT_OF(NODE_COLUMNS), error))
        return false;
    while (table_next(table, error)) {
        if (*count == MAX_CITY_STOPS)
            return table_fail(table, error, "there are more stops than the limit of %d",
                              MAX_CITY_STOPS);
        Node *node = &nodes[(*count)++];
        node->line = table->line;
        if (*table_text(table, NAME))
            node->name = format_text("%s", cell_text(table_text(table, NAME)));
        if (!read_id(table, node, error) || !read_position(table, node, error) ||
            !read_terminal(table, node, error))
            return false;
    }
    return !table->failed &&
           (*count >= 2 || fail_at(error, table->path, 0, "a city needs at least two stops"));
}

static bool place_stops(CityBuilder *builder, const Table *table, const Node *nodes,
                        const CitySettings *settings, Error *error) {
    City *city = builder->city;
    Oddities unplaced = {0};
    for (int stop = 0; stop < city->stops; stop++)
        if (!nodes[stop].placed && unplaced.count++ == 0)
            unplaced.first_line = nodes[stop].line;
    if (unplaced.count > 0 && unplaced.count < city->stops)
        note_at(builder->notes, table->path, unplaced.first_line,
                "this stop has no position, so no stop's position is used");
    if (unplaced.count > 0)
        return true;
    for (int stop = 0; stop < city->stops; stop++)
        city->positions[stop] = nodes[stop].position;
    return settle_positions(city, settings, has_lat_or_lon(table), table->path, error);
}

static bool add_stops(CityBuilder *builder, StopIndex *index, const Node *nodes, int count,
                      const char *path, Error *error) {
    builder_begin(builder, count);
    City *city = builder->city;
    city->ids = NEW(char *, count);
    for (int stop = 0; stop < count; stop++) {
        city->ids[stop] = format_text("%s", nodes[stop].id);
        city->terminal[stop] = nodes[stop].terminal;
        if (nodes[stop].name && !city->names)
            city->names = NEW(char *, count);
        if (nodes[stop].name)
            city->names[stop] = format_text("%s", nodes[stop].name);
    }
    int twin = stop_index_build(index, city);
    return twin < 0 || fail_at(error, path, nodes[twin].line, "line %ld already has a stop '%s'",
                               nodes[stop_index_find(index, nodes[twin].id)].line, nodes[twin].id);
}

static bool read_stops(CityBuilder *builder, StopIndex *index, const char *path,
                       const CitySettings *settings, Error *error) {
    Node *nodes = NEW(Node, MAX_CITY_STOPS);
    int count = 0;
    Table table;
    bool ok = table_open(&table, path, builder->notes, error) &&
              read_nodes(&table, nodes, &count, error) &&
              add_stops(builder, index, nodes, count, path, error) &&
              place_stops(builder, &table, nodes, settings, error);
    table_close(&table);
    for (int i = 0; i < count; i++) {
        free(nodes[i].id);
        free(nodes[i].name);
    }
    free(nodes);
    return ok;
}

/* Some programs write every number with a decimal, ids included. */
static int find_as_number(const StopIndex *index, Table *table, const char *id) {
    size_t digits = strspn(id, "0123456789");
    if (!digits || digits > MAX_ID_BYTES ||
        (strcmp(id + digits, ".0") != 0 && strcmp(id + digits, ",0") != 0))
        return -1;
    char whole[MAX_ID_BYTES + 1];
    snprintf(whole, sizeof whole, "%.*s", (int)digits, id);
    int stop = stop_index_find(index, whole);
    if (stop >= 0 && !table->noted_ids)
        note_at(table->notes, table->path, table->line,
                "took '%s' for stop '%s', and others like it likewise", id, whole);
    table->noted_ids |= stop >= 0;
    return stop;
}

static bool is_totals(const StopIndex *index, const Table *table) {
    return !*table_text(table, TO) && stop_index_find(index, table_text(table, FROM)) < 0 &&
           table_skip_totals(table);
}

static bool find_stop(const StopIndex *index, Table *table, int column, int *stop, Error *error) {
    const char *id = cell_text(table_text(table, column));
    *stop = stop_index_find(index, id);
    if (*stop < 0)
        *stop = find_as_number(index, table, id);
    if (!*id)
        return table_fail(table, error, "the '%s' stop is missing", column == FROM ? "from" : "to");
    return *stop >= 0 ||
           table_fail(table, error, "unknown stop '%.200s': the nodes file has no such id", id);
}

static bool read_pairs(CityBuilder *builder, const StopIndex *index, Table *table, AddPair *add,
                       Error *error) {
    for (int from, to; table_next(table, error);) {
        if (is_totals(index, table))
            continue;
        if (!find_stop(index, table, FROM, &from, error) ||
            !find_stop(index, table, TO, &to, error) ||
            !add(builder, table, AMOUNT, from, to, error))
            return false;
        if (add == builder_add_demand)
            take_plain_demand(builder, index, table);
    }
    return !table->failed;
}

/* Of two rows that disagree, the less certain source stands. False for an unknown name. */
static bool set_source(City *city, int from, int to, const char *name) {
    int source = 0;
    while (source <= LINK_GUESS && strcasecmp(name, LINK_SOURCE_NAMES[source]) != 0)
        source++;
    if (source > LINK_GUESS)
        return false;
    if (from != to && source > (int)city_link_source(city, from, to))
        city_set_link_source(city, from, to, (LinkSource)source);
    return true;
}

/* Before version 2, a column `source` could say anything. */
static bool read_link_rows(CityBuilder *builder, const StopIndex *index, Table *table,
                           const CitySettings *settings, Error *error) {
    int place = find_column(&table->row, "source", 0);
    place = place == table->places[FROM] ? -1 : place;
    bool noted = false;
    for (int from, to; table_next(table, error);) {
        const char *source = row_field(&table->row, place);
        if (!find_stop(index, table, FROM, &from, error) ||
            !find_stop(index, table, TO, &to, error) ||
            !builder_add_link(builder, table, AMOUNT, from, to, error))
            return false;
        if (set_source(builder->city, from, to, source))
            continue;
        if (settings->version >= 2)
            return table_fail(table, error,
                              "the source '%.60s' is not timetable, road, guess or blank", source);
        if (!noted)
            note_at(builder->notes, table->path, table->line,
                    "ignored '%.60s' and any other source but timetable, road and guess", source);
        noted = true;
    }
    return !table->failed;
}

static bool read_links(CityBuilder *builder, const StopIndex *index, const char *path,
                       const CitySettings *settings, Error *error) {
    Table table;
    bool ok = table_open(&table, path, builder->notes, error) &&
              table_find_header(&table, LINK_COLUMNS, PAIR_COLUMNS, error) &&
              read_link_rows(builder, index, &table, settings, error);
    table_close(&table);
    return ok;
}

/* Before version 2, a file of this name could hold anything. */
static bool read_walks(CityBuilder *builder, const StopIndex *index, const char *path,
                       const CitySettings *settings, Error *error) {
    Table table;
    Error cause;
    bool ok = table_open(&table, path, builder->notes, &cause) &&
              table_find_header(&table, WALK_COLUMNS, PAIR_COLUMNS, &cause);
    if (ok)
        ok = read_pairs(builder, index, &table, builder_add_walk, error);
    else if ((ok = settings->version < 2))
        notes_add(builder->notes, "%s, so no one walks", cause.message);
    else
        *error = cause;
    table_close(&table);
    builder_settle_walks(builder, path);
    return ok;
}

/* A file that is neither a list nor a matrix is reported as a faulty list. */
static bool read_demand(CityBuilder *builder, const StopIndex *index, const char *path,
                        Error *error) {
    Table table;
    Error as_list;
    bool ok = table_open(&table, path, builder->notes, error);
    if (ok && table_find_header(&table, DEMAND_COLUMNS, PAIR_COLUMNS, &as_list))
        ok = read_pairs(builder, index, &table, builder_add_demand, error);
    else if (ok)
        ok = read_labelled_demand(builder, index, &table, &as_list, error);
    table_close(&table);
    return ok;
}

bool read_city_tables(CityBuilder *builder, const CityPaths *paths, const CitySettings *settings,
                      Error *error) {
    StopIndex index;
    return read_stops(builder, &index, paths->stops, settings, error) &&
           read_links(builder, &index, paths->links, settings, error) &&
           builder_settle_links(builder, paths->links, error) &&
           (!paths->walks || read_walks(builder, &index, paths->walks, settings, error)) &&
           read_demand(builder, &index, paths->demand, error) &&
           builder_finish(builder, paths->demand, error);
}
