#include "datasets/formats/route_file.h"

#include <csv.h>
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/memory.h"
#include "datasets/formats/route_line.h"
#include "datasets/formats/table.h"
#include "transit/model/problem.h"

#define ROUTE_SEPARATORS "-> "

enum {
    MAX_LINES = 500000,
    MAX_NETWORKS = 10000,
    MAX_PLACES = MAX_ROUTES * MAX_CITY_STOPS, /* for stops, in all of a file's networks */
};

typedef struct {
    char *text;
    long number;
} Line;

typedef struct {
    const char *path;
    RouteParser *parser;
    int count;
    Line *lines; /* those that are neither empty nor comments */
    long places; /* taken so far */
} RouteFile;

/* The lines of one network. Its routes are those from `first` to before `end`. */
typedef struct {
    int begin, first, end;
    bool titled, counted;
} Block;

static bool hash_marks_comments(const City *city) {
    for (int stop = 0; city->ids && stop < city->stops; stop++)
        if (city->ids[stop][0] == '#')
            return false;
    return true;
}

/* Doubles the room whenever `count` reaches a power of two. */
static void *with_room(void *items, int count, size_t size) {
    return count & (count - 1) ? items : reallocate(items, max_int(1, 2 * count), size);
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
        ok = file->count < MAX_LINES ||
             table_fail(&table, error, "there are more lines than the limit of %d", MAX_LINES);
        file->lines = with_room(file->lines, file->count, sizeof(Line));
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

/* A title with a count below it. */
static bool is_heading(const RouteFile *file, int at) {
    return is_count(file, at + 1) && !is_count(file, at) &&
           !route_line_parse(file->parser, file->lines[at].text, &(Error){0});
}

/* The routes end where the count says if another network or nothing follows there. A bare number
 * before that is a route of one stop. */
static bool follow_count(const RouteFile *file, Block *block, Error *error) {
    const Line *line = &file->lines[block->first++];
    long stated = strtol(line->text, NULL, 10);
    int end = block->first;
    while (end < file->count && !is_heading(file, end) &&
           !(end - block->first >= stated && is_count(file, end) && end + 1 < file->count))
        end++;
    block->end = end;
    int found = end - block->first;
    return stated == found ||
           fail_at(error, file->path, line->number, "the count is %.20s, but %d route%s",
                   line->text, found, found == 1 ? " follows" : "s follow");
}

static bool find_block(const RouteFile *file, int begin, Block *block, Notes *notes, Error *error) {
    bool titled = begin == 0 ? has_title(file, notes) : !is_count(file, begin);
    *block = (Block){begin, begin + titled, file->count, titled, is_count(file, begin + titled)};
    if (block->counted && !follow_count(file, block, error))
        return false;
    if (block->first == block->end)
        return fail_at(error, file->path, begin ? file->lines[begin].number : 0,
                       "there are no routes");
    return block->end - block->first <= MAX_ROUTES ||
           fail_at(error, file->path, file->lines[block->first + MAX_ROUTES].number,
                   "there are more routes than the limit of %d", MAX_ROUTES);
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

static bool parse_network(RouteFile *file, Block block, Network *network, Error *error) {
    int longest = 0;
    for (int at = block.first; at < block.end; at++) {
        if (!parse_route(file, at, block.counted, error))
            return false;
        longest = max_int(longest, file->parser->route.length);
    }
    file->places += (long)(block.end - block.first) * longest;
    if (file->places > MAX_PLACES)
        return fail_at(error, file->path, file->lines[block.begin].number,
                       "the networks up to here pass the limit of %d stops on routes; split the "
                       "file",
                       MAX_PLACES);
    *network = network_new(block.end - block.first, longest);
    for (int at = block.first; at < block.end; at++) {
        parse_route(file, at, block.counted, error);
        route_copy(network_add(network), &file->parser->route);
    }
    return true;
}

static bool follows_links(const RouteFile *file, Block block) {
    const City *city = file->parser->index.city;
    const Route *route = &file->parser->route;
    for (int at = block.first; at < block.end; at++) {
        if (!route_line_parse(file->parser, file->lines[at].text, &(Error){0}))
            return false;
        for (int i = 1; i < route->length; i++)
            if (city->link[city_at(city, route->stops[i - 1], route->stops[i])] == NO_WAY)
                return false;
    }
    return true;
}

/* Routes that leave out the first stop have no 0 to give their numbering away, but links do. */
static void doubt_numbering(const RouteFile *file, Block block, Notes *notes) {
    RouteParser *parser = file->parser;
    if (!notes || follows_links(file, block) || !is_numbered_from_one(parser->index.city))
        return;
    parser->from_zero = !parser->from_zero;
    if (follows_links(file, block))
        note_at(notes, file->path, file->lines[block.first].number,
                "these routes seem to be numbered from %d, as only then do they follow the links; "
                "if so, %s `from_zero`",
                !parser->from_zero, parser->from_zero ? "give" : "leave out");
    parser->from_zero = !parser->from_zero;
}

static bool check_room(const RouteFile *file, int networks, Block block, bool many, Error *error) {
    long line = file->lines[block.begin].number;
    if (networks > 0 && !many)
        return fail_at(error, file->path, line,
                       "a second network begins here, and only score takes several in one file");
    return networks < MAX_NETWORKS ||
           fail_at(error, file->path, line, "there are more networks than the limit of %d",
                   MAX_NETWORKS);
}

static bool parse_networks(RouteFile *file, NetworkList *list, bool many, Notes *notes,
                           Error *error) {
    if (file->count == 0)
        return fail_at(error, file->path, 0, "there are no routes");
    for (Block block = {0}; block.end < file->count;) {
        Network network;
        if (!find_block(file, block.end, &block, notes, error) ||
            !check_room(file, list->count, block, many, error) ||
            !parse_network(file, block, &network, error))
            return false;
        doubt_numbering(file, block, notes);
        const Line *top = &file->lines[block.begin];
        list->items = with_room(list->items, list->count, sizeof *list->items);
        char *title = format_text("%s", block.titled ? top->text : "");
        list->items[list->count++] = (ListedNetwork){network, title, top->number};
    }
    return true;
}

bool networks_read(NetworkList *list, const char *path, const City *city, RouteForm form,
                   Notes *notes, Error *error) {
    *list = (NetworkList){0};
    if (form.from_zero && !is_numbered_from_one(city))
        return fail_at(error, path, 0, "`from_zero` needs a city whose stops are numbered from 1");
    RouteFile file = {.path = path, .parser = route_parser_new(city)};
    file.parser->from_zero = form.from_zero;
    bool ok =
        read_lines(&file, notes, error) && parse_networks(&file, list, form.many, notes, error);
    if (ok && form.from_zero)
        note_at(notes, path, 0, "added 1 to every stop's number, as `from_zero` asks");
    if (!ok)
        network_list_free(list);
    for (int at = 0; at < file.count; at++)
        free(file.lines[at].text);
    free(file.lines);
    route_parser_free(file.parser);
    return ok;
}

void network_list_free(NetworkList *list) {
    for (int i = 0; i < list->count; i++) {
        network_free(&list->items[i].network);
        free(list->items[i].title);
    }
    free(list->items);
    *list = (NetworkList){0};
}

Network network_list_take_first(NetworkList *list) {
    Network first = {0};
    if (list->count > 0) {
        first = list->items[0].network;
        list->items[0].network = (Network){0};
    }
    network_list_free(list);
    return first;
}

bool routes_read(Network *network, const char *path, const City *city, Notes *notes, Error *error) {
    NetworkList list;
    bool ok = networks_read(&list, path, city, (RouteForm){0}, notes, error);
    *network = network_list_take_first(&list);
    return ok;
}

/* On one line, and in brackets if it would read back as a count, a route or a formula. */
static void print_title(FILE *stream, const City *city, const char *title) {
    char *line = format_text("%s", title);
    for (char *at = line; *at; at++)
        if (iscntrl((unsigned char)*at))
            *at = ' ';
    RouteParser *parser = route_parser_new(city);
    char *text = route_line_unwrap(parser, line, strlen(line));
    bool misread = is_whole_number(text) || is_route(parser, text) || starts_a_formula(text);
    fprintf(stream, misread ? "[%s]\n" : "%s\n", line);
    route_parser_free(parser);
    free(text);
    free(line);
}

/* A spreadsheet would run a line that begins as a formula does, even within quotes. */
static void print_first_id(FILE *stream, const StopIndex *index, int stop) {
    char buffer[16];
    const char *id = city_stop_id(index->city, stop, buffer);
    if (!starts_a_formula(id)) {
        print_stop_id(stream, index->city, stop, ROUTE_SEPARATORS);
        return;
    }
    char *guarded = format_text("'%s", id);
    while (stop_index_find(index, guarded) >= 0) {
        char *longer = format_text("'%s", guarded);
        free(guarded);
        guarded = longer;
    }
    if (strpbrk(id, "\",;|" ROUTE_SEPARATORS))
        csv_fwrite(stream, guarded, strlen(guarded));
    else
        fputs(guarded, stream);
    free(guarded);
}

static void print_routes(FILE *stream, const Network *network, const City *city) {
    StopIndex index;
    stop_index_build(&index, city);
    for (const Route *route = network->routes; route != network_end(network); route++) {
        print_first_id(stream, &index, route->stops[0]);
        for (int i = 1; i < route->length; i++) {
            fputc(route->one_way ? '>' : '-', stream);
            print_stop_id(stream, city, route->stops[i], ROUTE_SEPARATORS);
        }
        fputc('\n', stream);
    }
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
    print_routes(file.stream, network, city);
    return file_commit(&file, error);
}
