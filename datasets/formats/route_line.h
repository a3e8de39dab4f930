/* What one line of a route file says. */
#pragma once

#include "datasets/formats/row.h"
#include "datasets/formats/stop_index.h"
#include "transit/model/network.h"

typedef struct {
    StopIndex index;
    bool from_zero; /* the text says k for the stop whose id is k + 1 */
    Row row;
    Stop stops[MAX_CITY_STOPS];
    Route route;    /* the latest to be parsed, on `stops` */
    char separator; /* between its stops */
} RouteParser;

RouteParser *route_parser_new(const City *city);
void route_parser_free(RouteParser *parser);

/* A copy of the line, to be freed, without the quotes and empty cells that a spreadsheet puts
 * around a row of one cell. */
char *route_line_unwrap(RouteParser *parser, const char *line, size_t length);

/* Fills parser->route. The error has the cause only, not the file or the line. */
bool route_line_parse(RouteParser *parser, const char *line, Error *error);

/* Might a line that does not parse be a mistyped route, in a file whose routes use `separator`? */
bool route_line_resembles(RouteParser *parser, const char *line, char separator);

/* Are all the ids whole numbers, the lowest of them 1? */
bool is_numbered_from_one(const City *city);

bool is_whole_number(const char *text);
bool starts_a_formula(const char *text); /* to a spreadsheet */
