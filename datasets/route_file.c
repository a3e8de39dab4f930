#include "datasets/route_file.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/memory.h"
#include "datasets/route_line.h"
#include "datasets/table.h"
#include "transit/problem.h"

enum { MAX_LINES = MAX_ROUTES + 2 }; /* with a title and a count */

typedef struct {
    char *text;
    long number;
} Line;

typedef struct {
    const char *path;
    RouteParser *parser;
    int count;
    Line *lines; /* those that are neither empty nor comments */
} RouteFile;

static bool hash_marks_comments(const City *city) {
    for (int stop = 0; city->ids && stop < city->stops; stop++)
        if (city->ids[stop][0] == '#')
            return false;
    return true;
}

static bool fail_too_many(const RouteFile *file, long line, Error *error) {
    return fail_at(error, file->path, line, "there are more routes than the limit of %d",
                   MAX_ROUTES);
}

static bool read_lines(RouteFile *file, Notes *notes, Error *error) {
    bool comments = hash_marks_comments(file->parser->index.city);
    const char *text;
    size_t length;
    Table table;
    bool ok = table_open(&table, file->path, notes, error);
    while (ok && table_next_line(&table, &text, &length, error)) {
        if (comments && text[strspn(text, " \t")] == '#')
            continue;
        ok = file->count < MAX_LINES || fail_too_many(file, table.line, error);
        if (ok)
            file->lines[file->count++] =
                (Line){route_line_unwrap(file->parser, text, length), table.line};
    }
    ok = ok && !table.failed;
    table_close(&table);
    return ok;
}

static bool is_count(const RouteFile *file, int at) {
    return at < file->count && is_whole_number(file->lines[at].text);
}

static bool is_route(RouteParser *parser, const char *text) {
    Error ignored;
    return route_line_parse(parser, text, &ignored) && parser->route.length > 1;
}

/* A count below it shows that the first line is a title. Without one the line must be unlike a
 * route, and the user is told. */
static bool has_title(const RouteFile *file, Notes *notes) {
    const Line *lines = file->lines;
    if (file->count < 2 || is_count(file, 0) || is_route(file->parser, lines[0].text))
        return false;
    if (is_count(file, 1))
        return true;
    char separator = is_route(file->parser, lines[1].text) ? file->parser->separator : '-';
    if (route_line_resembles(file->parser, lines[0].text, separator))
        return false;
    note_at(notes, file->path, lines[0].number, "took '%.200s' as the title", lines[0].text);
    return true;
}

static bool check_count(const RouteFile *file, int at, Error *error) {
    const Line *line = &file->lines[at];
    long stated = strtol(line->text, NULL, 10), found = file->count - at - 1;
    if (stated == found)
        return true;
    int next = stated < found ? at + 1 + (int)stated : file->count;
    if (is_count(file, next) || is_count(file, next + 1))
        return fail_at(error, file->path, file->lines[next].number,
                       "a second network begins here; give each network a file of its own");
    return fail_at(error, file->path, line->number, "the count is %.20s, but %ld route%s",
                   line->text, found, found == 1 ? " follows" : "s follow");
}

static bool check_streets(const RouteFile *file, long line, Error *error) {
    const City *city = file->parser->index.city;
    const Route *route = &file->parser->route;
    char from[16], to[16];
    for (int i = 1; i < route->length; i++)
        if (city->drive[city_at(city, route->stops[i - 1], route->stops[i])] == NO_WAY)
            return fail_at(error, file->path, line, "no streets connect stops '%s' and '%s'",
                           city_stop_id(city, route->stops[i - 1], from),
                           city_stop_id(city, route->stops[i], to));
    return true;
}

/* Leaves the route in the parser. */
static bool parse_route(const RouteFile *file, int at, bool counted, Error *error) {
    const Line *line = &file->lines[at];
    Error cause;
    if (!route_line_parse(file->parser, line->text, &cause))
        return fail_at(error, file->path, line->number, "%s%s", cause.message,
                       at == 0 ? " (if this is a title, put the number of routes below it)" : "");
    if (file->parser->route.length == 1 && !counted)
        return fail_at(error, file->path, line->number,
                       "'%s' alone is not a route, and a count must come before every route",
                       line->text);
    return check_streets(file, line->number, error);
}

static bool parse_network(const RouteFile *file, Network *network, Notes *notes, Error *error) {
    int first = has_title(file, notes), longest = 0;
    bool counted = is_count(file, first);
    if (counted && !check_count(file, first++, error))
        return false;
    if (first == file->count)
        return fail_at(error, file->path, 0, "there are no routes");
    if (file->count - first > MAX_ROUTES)
        return fail_too_many(file, file->lines[first + MAX_ROUTES].number, error);

    for (int at = first; at < file->count; at++) {
        if (!parse_route(file, at, counted, error))
            return false;
        longest = max_int(longest, file->parser->route.length);
    }
    *network = network_new(file->count - first, longest);
    for (int at = first; at < file->count; at++) {
        parse_route(file, at, counted, error);
        route_copy(network_add(network), &file->parser->route);
    }
    return true;
}

bool routes_read(Network *network, const char *path, const City *city, Notes *notes, Error *error) {
    RouteFile file = {path, route_parser_new(city), 0, NEW(Line, MAX_LINES)};
    *network = (Network){0};
    bool ok = read_lines(&file, notes, error) && parse_network(&file, network, notes, error);
    for (int at = 0; at < file.count; at++)
        free(file.lines[at].text);
    free(file.lines);
    route_parser_free(file.parser);
    return ok;
}

/* On one line, and in brackets if it would read back as a count or a route. */
static void print_title(FILE *stream, const City *city, const char *title) {
    char *line = format_text("%s", title);
    for (char *at = line; *at; at++)
        if (iscntrl((unsigned char)*at))
            *at = ' ';
    RouteParser *parser = route_parser_new(city);
    char *text = route_line_unwrap(parser, line, strlen(line));
    fprintf(stream, is_whole_number(text) || is_route(parser, text) ? "[%s]\n" : "%s\n", line);
    route_parser_free(parser);
    free(text);
    free(line);
}

bool routes_write(const Network *network, const char *path, const City *city, const char *title,
                  Error *error) {
    for (int r = 0; r < network->count; r++)
        if (network->routes[r].length == 0)
            return fail_at(error, path, 0, "cannot write route %d, which has no stops", r + 1);
    SafeFile file = {0};
    if (!file_begin(&file, path, error))
        return false;
    print_title(file.stream, city, title);
    fprintf(file.stream, "%d\n", network->count);
    for (const Route *route = network->routes; route < network->routes + network->count; route++)
        for (int i = 0; i < route->length; i++) {
            print_stop_id(file.stream, city, route->stops[i], "-> ");
            fputc(i + 1 == route->length ? '\n' : route->one_way ? '>' : '-', file.stream);
        }
    return file_commit(&file, error);
}
