#include "datasets/formats/census.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/file.h"
#include "datasets/formats/cell.h"
#include "datasets/formats/stop_index.h"
#include "datasets/formats/table.h"

static const double MAX_AMOUNT = 1e15;

double *census_add(Census *census, const char *name, int stops) {
    bool taken = !strcasecmp(name, "stop") || !strcasecmp(name, "version");
    for (int c = 0; c < census->count; c++)
        taken |= !strcasecmp(census->columns[c].name, name);
    if (taken || census->count == MAX_CENSUS_COLUMNS)
        return NULL;
    CensusColumn *column = &census->columns[census->count++];
    column->name = format_text("%s", name);
    return column->amounts = NEW(double, stops);
}

void census_renumber(Census *census, const int *numbers, int stops) {
    for (int c = 0; c < census->count; c++)
        for (int stop = 0; stop < stops; stop++)
            if (numbers[stop] >= 0)
                census->columns[c].amounts[numbers[stop]] = census->columns[c].amounts[stop];
}

void census_free(Census *census) {
    for (int c = 0; c < census->count; c++) {
        free(census->columns[c].name);
        free(census->columns[c].amounts);
    }
    *census = (Census){0};
}

/* AMOUNT stands for each of the file's other columns in turn. */
enum { STOP, VERSION, PEOPLE, JOBS, AMOUNT };
static const Column COLUMNS[AMOUNT] = {{"stop stop_id id", false},
                                       {"version", true},
                                       {CENSUS_PEOPLE " population residents", true},
                                       {CENSUS_JOBS " employment", true}};

typedef struct {
    Census *census;
    const City *city;
    StopIndex stops;
    int places[MAX_CENSUS_COLUMNS];
    bool seen[MAX_CITY_STOPS];
    int unknown;
} Reader;

static bool take_header(Reader *reader, Table *table, Error *error) {
    for (int at = 0; at < table->width; at++) {
        const char *name = at == table->places[PEOPLE] ? CENSUS_PEOPLE
                           : at == table->places[JOBS] ? CENSUS_JOBS
                                                       : cell_text(row_field(&table->row, at));
        if (at == table->places[STOP] || at == table->places[VERSION] || !*name)
            continue;
        if (!census_add(reader->census, name, reader->city->stops))
            return table_fail(table, error,
                              "the column '%.60s' repeats a name, or is beyond the limit of %d",
                              name, MAX_CENSUS_COLUMNS);
        reader->places[reader->census->count - 1] = at;
    }
    return true;
}

static bool read_row(void *context, Table *table, Error *error) {
    Reader *reader = context;
    double version = CENSUS_FORMAT_VERSION;
    if (*table_text(table, VERSION) && !table_number(table, VERSION, "version", &version, error))
        return false;
    if (version != CENSUS_FORMAT_VERSION)
        return table_fail(table, error,
                          "this is version %g of the census format, and this release of Routeloom "
                          "reads only version %d",
                          version, CENSUS_FORMAT_VERSION);
    const char *id = cell_text(table_text(table, STOP));
    int stop = stop_index_find(&reader->stops, id);
    reader->unknown += stop < 0;
    if (stop < 0)
        return true;
    if (reader->seen[stop])
        return table_fail(table, error, "the stop '%.200s' has a row already", id);
    reader->seen[stop] = true;
    for (int c = 0; c < reader->census->count; c++) {
        const CensusColumn *column = &reader->census->columns[c];
        double *amount = &column->amounts[stop];
        table->places[AMOUNT] = reader->places[c];
        if (*table_text(table, AMOUNT) && !table_number(table, AMOUNT, column->name, amount, error))
            return false;
        if (!(*amount >= 0 && *amount <= MAX_AMOUNT))
            return table_fail(table, error, "the %.60s must be from 0 to %g, not %g", column->name,
                              MAX_AMOUNT, *amount);
    }
    return true;
}

bool census_read(Census *census, const char *path, const City *city, Notes *notes, Error *error) {
    *census = (Census){0};
    Reader *reader = NEW(Reader, 1);
    reader->census = census;
    reader->city = city;
    stop_index_build(&reader->stops, city);
    Table table;
    bool ok = table_open(&table, path, notes, error) &&
              table_find_header(&table, COLUMNS, COUNT_OF(COLUMNS), error) &&
              take_header(reader, &table, error) && table_each(&table, read_row, reader, error);
    if (ok && reader->unknown)
        note_at(notes, path, 0, "rows for stops that the city lacks are left out: %d in all",
                reader->unknown);
    table_close(&table);
    free(reader);
    return ok;
}

bool census_write(const Census *census, const char *path, const City *city, Error *error) {
    SafeFile file = {0};
    if (!file_begin(&file, path, error))
        return false;
    fputs("stop", file.stream);
    for (int c = 0; c < census->count; c++) {
        fputc(',', file.stream);
        cell_print(file.stream, census->columns[c].name);
    }
    for (int stop = 0; stop < city->stops; stop++) {
        fputc('\n', file.stream);
        cell_print(file.stream, city_stop_id(city, stop, (char[16]){0}));
        for (int c = 0; c < census->count; c++) /* three decimals could be read as thousands */
            fprintf(file.stream, ",%.4f", census->columns[c].amounts[stop]);
    }
    fputc('\n', file.stream);
    return file_commit(&file, error);
}
