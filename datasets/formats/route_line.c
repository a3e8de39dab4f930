#include "datasets/formats/route_line.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

#define EN_DASH "\xe2\x80\x93" /* what word processors make of a hyphen */
#define CELL_SEPARATORS ",;\t"
#define SEPARATORS "->" CELL_SEPARATORS " "

RouteParser *route_parser_new(const City *city) {
    RouteParser *parser = NEW(RouteParser, 1);
    stop_index_build(&parser->index, city);
    parser->route.stops = parser->stops;
    return parser;
}

void route_parser_free(RouteParser *parser) {
    row_free(&parser->row);
    free(parser);
}

bool is_whole_number(const char *text) {
    return *text && !text[strspn(text, "0123456789")];
}

bool starts_a_formula(const char *text) {
    return *text && strchr("=+-@", *text);
}

/* Apostrophes before a formula only guard it, unless they are part of a stop's id. */
static int find_stop(const RouteParser *parser, const char *id) {
    if (!parser->from_zero) {
        int stop = stop_index_find(&parser->index, id);
        const char *bare = id + strspn(id, "'");
        return stop < 0 && starts_a_formula(bare) ? stop_index_find(&parser->index, bare) : stop;
    }
    char next[24];
    if (!is_whole_number(id) || strlen(id) > 18)
        return -1;
    snprintf(next, sizeof next, "%lld", strtoll(id, NULL, 10) + 1);
    return stop_index_find(&parser->index, next);
}

static bool is_stop(const RouteParser *parser, const char *id) {
    return find_stop(parser, id) >= 0;
}

bool is_numbered_from_one(const City *city) {
    bool has_one = false;
    for (int stop = 0; stop < city->stops; stop++) {
        char buffer[16];
        const char *id = city_stop_id(city, stop, buffer);
        if (!is_whole_number(id) || *id == '0')
            return false;
        has_one |= strcmp(id, "1") == 0;
    }
    return has_one;
}

/* Empty cells at the ends are a spreadsheet's padding, but a dangling '-' is a lost stop. */
static bool split(Row *row, const char *line, char separator) {
    if (!strchr(CELL_SEPARATORS, separator))
        return row_split(row, line, strlen(line), separator);
    line += strspn(line, (char[]){separator, ' ', '\0'});
    bool ok = row_split(row, line, strlen(line), separator);
    row_trim(row);
    return ok;
}

char *route_line_unwrap(RouteParser *parser, const char *line, size_t length) {
    char *text = format_text("%.*s", (int)length, line);
    Row *row = &parser->row;
    for (const char *separator = CELL_SEPARATORS; *separator; separator++) {
        if (!split(row, text, *separator) || row->count != 1)
            continue;
        if (strchr(text, '"') && is_stop(parser, row->fields[0]) &&
            !is_whole_number(row->fields[0]))
            break; /* those quotes keep a lone id whole */
        free(text);
        text = format_text("%s", row->fields[0]);
    }
    return text;
}

static int count_stops(const RouteParser *parser) {
    int count = 0;
    for (int at = 0; at < parser->row.count; at++)
        count += is_stop(parser, parser->row.fields[at]);
    return count;
}

static bool fail_unknown_stop(RouteParser *parser, const char *line, char separator, Error *error) {
    if (!separator)
        return fail_input(error, "a quote (\") is out of place");
    split(&parser->row, line, separator);
    char **field = parser->row.fields;
    while (is_stop(parser, *field))
        field++;
    if (!**field)
        return fail_input(error, "a stop is missing beside a separator");
    const char *hint = "";
    if (parser->from_zero && is_whole_number(*field))
        hint = " when counting from 0; is `from_zero` right for this file?";
    else if (strcmp(*field, "0") == 0 && is_numbered_from_one(parser->index.city))
        hint = "; the city is numbered from 1, so if the routes are numbered from 0, give "
               "`from_zero`";
    else if (strpbrk(*field, "->,;"))
        hint = "; use one kind of separator in a route, and quote any id that holds one";
    return fail_input(error, "unknown stop '%.200s'%s", *field, hint);
}

/* Takes the row as the route. False if another separator has already given a different one. */
static bool adopt_row(RouteParser *parser, char separator) {
    Route *route = &parser->route;
    bool same = route->length == parser->row.count;
    for (int at = 0; at < parser->row.count; at++) {
        Stop stop = (Stop)find_stop(parser, parser->row.fields[at]);
        same = same && route->stops[at] == stop;
        route->stops[at] = stop;
    }
    if (parser->separator)
        return same;
    route->length = parser->row.count;
    route->one_way = separator == '>';
    parser->separator = separator;
    return true;
}

/* Ids may hold any character, so every separator is tried and the city's ids decide. */
bool route_line_parse(RouteParser *parser, const char *line, Error *error) {
    const Row *row = &parser->row;
    char nearest = 0; /* the separator that gets furthest, to explain a failure by */
    int best = -1;
    parser->separator = 0;
    for (const char *separator = SEPARATORS; *separator; separator++) {
        if (!split(&parser->row, line, *separator) || row->count == 0)
            continue;
        if (row->count > MAX_CITY_STOPS)
            return fail_input(error, "the route has more stops than the limit of %d",
                              MAX_CITY_STOPS);
        int known = count_stops(parser), merit = 2 * known + (row->count > 1);
        if (known < row->count && merit > best) {
            best = merit;
            nearest = *separator;
        }
        if (known == row->count && known > 1 && !adopt_row(parser, *separator))
            return fail_input(error, "the line can be read as two routes; put each id in quotes");
    }
    if (!parser->separator && split(&parser->row, line, '\t') && row->count == 1 &&
        count_stops(parser) == 1)
        adopt_row(parser, '-'); /* a lone stop */
    return parser->separator || fail_unknown_stop(parser, line, nearest, error);
}

static bool has_text_ids(const City *city) {
    char buffer[16];
    for (int stop = 0; stop < city->stops; stop++)
        if (!is_whole_number(city_stop_id(city, stop, buffer)))
            return true;
    return false;
}

static bool has_digits_but_no_letters(const char *text) {
    for (const char *at = text; *at; at++)
        if (isalpha((unsigned char)*at))
            return false;
    return strpbrk(text, "0123456789");
}

/* Are two words in a row stops, or half of all the words? */
static bool is_rich_in_stops(const RouteParser *parser, const char *line) {
    char *copy = format_text("%s", line), *rest = copy;
    int words = 0, stops = 0, run = 0;
    for (char *word; run < 2 && (word = strtok_r(rest, SEPARATORS "\"", &rest)); words++) {
        run = is_stop(parser, word) ? run + 1 : 0;
        stops += run > 0;
    }
    free(copy);
    return run == 2 || 2 * stops >= words;
}

bool route_line_resembles(RouteParser *parser, const char *line, char separator) {
    if (has_digits_but_no_letters(line) || is_rich_in_stops(parser, line))
        return true;
    /* Where ids are words, any words joined as a route's are could be misspelt ones. */
    return has_text_ids(parser->index.city) &&
           (strpbrk(line, "->") || strstr(line, EN_DASH) || strchr(line, separator));
}
