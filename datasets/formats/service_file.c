#include "datasets/formats/service_file.h"

#include <csv.h>
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/file.h"
#include "base/memory.h"
#include "datasets/formats/cell.h"
#include "datasets/formats/number.h"
#include "datasets/formats/route_line.h"
#include "datasets/formats/table.h"

enum { LINE, HEADWAY, STOPS, MINUTES, MODE, VERSION, REQUIRED_COLUMNS = MINUTES };
static const Column COLUMNS[] = {
    [LINE] = {"line", false},   [HEADWAY] = {"headway headway_minutes headway_min", false},
    [STOPS] = {"stops", false}, [MINUTES] = {"minutes hop_minutes mins", true},
    [MODE] = {"mode", true},    [VERSION] = {"version", true},
};

typedef struct {
    Service *service;
    const City *city;
    Notes *notes;
    RouteParser *parser;
    Row words;
    double minutes[MAX_CITY_STOPS];
    long calls;
} Reader;

/* Two of the three columns will do, so that a misspelt third is reported as such. */
static bool names_columns(Row *row, const char *line, size_t length) {
    for (const char *separator = ",;\t|"; *separator; separator++) {
        int named = 0;
        if (row_split(row, line, length, *separator))
            for (int c = 0; c < REQUIRED_COLUMNS; c++)
                named += find_column(row, COLUMNS[c].names, 0) >= 0;
        if (named >= 2)
            return true;
    }
    return false;
}

bool is_service_file(const char *path) {
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return false;
    Table table;
    Error ignored;
    const char *line;
    size_t length;
    bool found = false, more = table_open(&table, path, NULL, &ignored);
    for (int i = 0; more && !found && i <= MAX_TITLE_LINES; i++) {
        more = table_next_line(&table, &line, &length, &ignored);
        found = more && names_columns(&table.row, line, length);
    }
    table_close(&table);
    return found;
}

static bool check_version(Table *table, Error *error) {
    double version = SERVICE_FILE_VERSION;
    if (*table_text(table, VERSION) && !table_number(table, VERSION, "version", &version, error))
        return false;
    return version == SERVICE_FILE_VERSION ||
           table_fail(table, error,
                      "this is version %g of the service format, and this release of Routeloom "
                      "reads only version %d",
                      version, SERVICE_FILE_VERSION);
}

static bool read_headway(Table *table, double *headway, Error *error) {
    if (!table_number(table, HEADWAY, "headway", headway, error))
        return false;
    return (*headway >= MIN_HEADWAY && *headway <= MAX_HEADWAY) ||
           table_fail(table, error, "the headway is %g, but must be from %g to %g minutes",
                      *headway, MIN_HEADWAY, MAX_HEADWAY);
}

static bool read_stops(Reader *reader, Table *table, Route *route, Error *error) {
    const char *text = cell_text(table_text(table, STOPS));
    Error cause;
    if (!*text)
        return table_fail(table, error, "the stops are missing");
    if (!route_line_parse(reader->parser, text, &cause)) {
        char *hint = strstr(cause.message, "; the city is numbered from 1"); /* for route files */
        if (hint)
            *hint = '\0';
        return table_fail(table, error, "%s", cause.message);
    }
    *route = reader->parser->route;
    reader->calls += route->length;
    if (reader->calls > MAX_SERVICE_CALLS)
        return table_fail(table, error, "the lines up to here pass the limit of %d stops in all",
                          MAX_SERVICE_CALLS);
    return route->length > 1 || table_fail(table, error, "a line needs at least two stops");
}

static bool check_streets(const City *city, const Route *route, Table *table, Error *error) {
    char from[16], to[16];
    for (int i = 1; i < route->length; i++)
        if (city->drive[city_at(city, route->stops[i - 1], route->stops[i])] == NO_WAY)
            return table_fail(table, error,
                              "no streets connect stops '%s' and '%s', so give the line's minutes",
                              city_stop_id(city, route->stops[i - 1], from),
                              city_stop_id(city, route->stops[i], to));
    return true;
}

static bool read_minutes(Reader *reader, Table *table, Pattern *pattern, Error *error) {
    const char *text = table_text(table, MINUTES);
    if (!*text)
        return check_streets(reader->city, &pattern->route, table, error);
    Row *words = &reader->words;
    int hops = pattern->route.length - 1;
    if (!row_split(words, text, strlen(text), ' ') || words->count != hops)
        return table_fail(table, error,
                          "%d stops need %d time%s with spaces between, but the minutes have %d",
                          hops + 1, hops, hops == 1 ? "" : "s", words->count);
    for (int hop = 0; hop < hops; hop++) {
        Number number;
        if (!number_parse(words->fields[hop], &number) ||
            !(number.value >= 0 && number.value <= MAX_LINK_MINUTES))
            return table_fail(table, error, "the time '%.60s' is not from 0 to %d minutes",
                              words->fields[hop], MAX_LINK_MINUTES);
        reader->minutes[hop] = number.value;
    }
    pattern->minutes = reader->minutes;
    return true;
}

/* A misspelt "bus" would run for nothing, so the user is told of any mode that we do not know. */
static void settle_mode(Reader *reader, Table *table, char *mode) {
    for (char *at = mode; *at; at++)
        *at = (char)tolower((unsigned char)*at);
    if (mode_route_type(mode) < 0)
        note_at(reader->notes, table->path, table->line,
                "the mode '%.60s' is not 'bus', so the line costs no buses", mode);
}

static bool read_pattern(void *context, Table *table, Error *error) {
    Reader *reader = context;
    const char *mode = cell_text(table_text(table, MODE));
    Pattern pattern = {.line = (char *)cell_text(table_text(table, LINE)),
                       .mode = *mode ? (char *)mode : NULL};
    if (!*table_text(table, STOPS) && table_skip_totals(table))
        return true;
    if (!check_version(table, error))
        return false;
    if (!*pattern.line)
        return table_fail(table, error, "the line's name is missing");
    if (!read_headway(table, &pattern.headway, error) ||
        !read_stops(reader, table, &pattern.route, error) ||
        !read_minutes(reader, table, &pattern, error))
        return false;
    settle_mode(reader, table, service_add(reader->service, &pattern)->mode);
    return true;
}

/* A later version may have other columns, and must be refused for its version and not for those. */
static bool check_first_version(Table *table, Error *error) {
    Column columns[COUNT_OF(COLUMNS)];
    for (int c = 0; c < COUNT_OF(COLUMNS); c++)
        columns[c] = (Column){COLUMNS[c].names, true};
    Error ignored;
    bool ok = !table_find_header(table, columns, COUNT_OF(columns), &ignored) ||
              !table_next(table, &ignored) || check_version(table, error);
    table_rewind(table);
    return ok;
}

/* It could be a misspelt `minutes` or `mode`, which would change the figures unseen. */
static bool note_other_columns(Table *table, Notes *notes) {
    table->notes = notes;
    for (int at = 0; at < table->width; at++) {
        bool used = !*table->row.fields[at];
        for (int c = 0; c < COUNT_OF(COLUMNS); c++)
            used |= table->places[c] == at;
        if (!used && !(table_has(table, MINUTES) && table_has(table, MODE)))
            note_at(notes, table->path, table->line,
                    "the column '%.60s' is not read; a service may have 'minutes' and 'mode'",
                    table->row.fields[at]);
    }
    return true;
}

bool service_read(Service *service, const char *path, const City *city, Notes *notes,
                  Error *error) {
    *service = (Service){0};
    Reader *reader = NEW(Reader, 1);
    reader->service = service;
    reader->city = city;
    reader->notes = notes;
    reader->parser = route_parser_new(city);
    Table table;
    bool ok = table_open(&table, path, notes, error);
    table.notes = NULL; /* note_other_columns says more */
    ok = ok && check_first_version(&table, error) &&
         table_find_header(&table, COLUMNS, COUNT_OF(COLUMNS), error) &&
         note_other_columns(&table, notes) && table_each(&table, read_pattern, reader, error) &&
         (service->count > 0 || fail_at(error, path, 0, "there are no lines"));
    table_close(&table);
    route_parser_free(reader->parser);
    row_free(&reader->words);
    free(reader);
    if (!ok)
        service_free(service);
    return ok;
}

/* A first id that begins like a formula goes in quotes, which any reader of routes takes off. */
static void print_stops(FILE *stream, const Route *route, const City *city) {
    char *text, buffer[16];
    size_t size;
    FILE *cell = memory_stream(&text, &size);
    for (int i = 0; i < route->length; i++) {
        const char *id = city_stop_id(city, route->stops[i], buffer);
        if (i > 0)
            fputc(route->one_way ? '>' : '-', cell);
        if (i == 0 && strchr("=+@'", *id))
            csv_fwrite(cell, id, strlen(id));
        else
            print_stop_id(cell, city, route->stops[i], "-> ");
    }
    memory_stream_close(cell);
    cell_print(stream, text);
    free(text);
}

static void print_pattern(FILE *stream, const Pattern *pattern, const City *city) {
    char buffer[32];
    cell_print(stream, pattern->line);
    fprintf(stream, ",%s,", number_format(pattern->headway, buffer));
    print_stops(stream, &pattern->route, city);
    fputc(',', stream);
    for (int hop = 0; pattern->minutes && hop + 1 < pattern->route.length; hop++)
        fprintf(stream, "%s%s", hop ? " " : "", number_format(pattern->minutes[hop], buffer));
    fputc(',', stream);
    cell_print(stream, pattern->mode ? pattern->mode : "bus");
    fputc('\n', stream);
}

bool service_write(const Service *service, const char *path, const City *city, Error *error) {
    SafeFile file = {0};
    if (!file_begin(&file, path, error))
        return false;
    fputs("line,headway,stops,minutes,mode\n", file.stream);
    for (int p = 0; p < service->count; p++)
        print_pattern(file.stream, &service->patterns[p], city);
    return file_commit(&file, error);
}
