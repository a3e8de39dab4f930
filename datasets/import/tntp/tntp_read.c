/* The network and the trip table: metadata in angle brackets, comments after ~, and then rows. */
#include <math.h>
#include <string.h>
#include <strings.h>

#include "datasets/formats/city_builder.h"
#include "datasets/formats/number.h"
#include "datasets/import/tntp/tntp.h"

typedef struct {
    Tntp *tntp;
    Table table;
    double stated_nodes, stated_links, stated_trips, zones, first_thru;
    int origin;
} Reader;

/* Takes a line's words, which are in the table's row. */
typedef bool ReadWords(Reader *reader, Error *error);

static bool read_number(const Reader *reader, const char *text, const char *what, double most,
                        double *value, Error *error) {
    Number number;
    if (!number_parse(text, &number) || number.mark == ',' || !(number.value >= 0) ||
        number.value > most)
        return table_fail(&reader->table, error, "the %s '%.40s' is not a number from 0 to %g",
                          what, text, most);
    *value = number.value;
    return true;
}

static bool read_node(const Reader *reader, int at, int most, int *node, Error *error) {
    const char *text = row_field(&reader->table.row, at);
    Number number;
    if (!number_parse(text, &number) || number.value != floor(number.value) || number.value < 1 ||
        number.value > most)
        return table_fail(&reader->table, error, "the node '%.40s' is not a number from 1 to %d",
                          text, most);
    *node = (int)number.value;
    return true;
}

static bool read_metadata(Reader *reader, char *line, Error *error) {
    const struct {
        const char *tag;
        double *value, most;
    } known[] = {{"<NUMBER OF ZONES>", &reader->zones, MAX_TNTP_NODES},
                 {"<NUMBER OF NODES>", &reader->stated_nodes, MAX_TNTP_NODES},
                 {"<FIRST THRU NODE>", &reader->first_thru, MAX_TNTP_NODES},
                 {"<NUMBER OF LINKS>", &reader->stated_links, INT32_MAX},
                 {"<TOTAL OD FLOW>", &reader->stated_trips, MAX_PAIR_TRIPS}};
    for (int i = 0; i < COUNT_OF(known); i++) {
        if (strncasecmp(line, known[i].tag, strlen(known[i].tag)) != 0)
            continue;
        char *value = line + strlen(known[i].tag);
        value += strspn(value, " \t");
        value[strcspn(value, " \t")] = '\0';
        return read_number(reader, value, known[i].tag, known[i].most, known[i].value, error);
    }
    return true;
}

/* A colon becomes a word of its own, so that a slip cannot pair the wrong numbers. */
static char *space_out(const char *text, size_t length) {
    char *line = NEW(char, 3 * length + 1), *out = line;
    for (size_t i = strspn(text, " \t"); i < length && text[i] != '~'; i++)
        if (text[i] == ':')
            out = stpcpy(out, " : ");
        else
            *out++ = text[i] == ';' ? ' ' : text[i];
    return line;
}

static bool read_lines(Reader *reader, const char *path, ReadWords *read, Notes *notes,
                       Error *error) {
    Table *table = &reader->table;
    const char *text;
    size_t length;
    bool ok = table_open(table, path, notes, error);
    while (ok && table_next_line(table, &text, &length, error)) {
        char *line = space_out(text, length);
        if (*line == '<')
            ok = read_metadata(reader, line, error);
        else if (!row_split(&table->row, line, strlen(line), ' '))
            ok = table_fail(table, error, "a quote (\") is out of place");
        else if (table->row.count)
            ok = read(reader, error);
        free(line);
    }
    ok = ok && !table->failed;
    table_close(table);
    return ok;
}

static bool read_link(Reader *reader, Error *error) {
    enum { FROM, TO, CAPACITY, LENGTH, TIME };
    Tntp *tntp = reader->tntp;
    Arc link = {0};
    if (reader->table.row.count <= TIME)
        return table_fail(&reader->table, error,
                          "a link needs two nodes, a capacity, a length and a free-flow time");
    if (!read_node(reader, FROM, MAX_TNTP_NODES, &link.from, error) ||
        !read_node(reader, TO, MAX_TNTP_NODES, &link.to, error) ||
        !read_number(reader, row_field(&reader->table.row, TIME), "free-flow time",
                     MAX_LINK_MINUTES, &link.length, error))
        return false;
    tntp->nodes = max_int(tntp->nodes, max_int(link.from, link.to));
    APPEND(tntp->links, link);
    return true;
}

bool tntp_read_links(Tntp *tntp, const char *path, Notes *notes, Error *error) {
    Reader reader = {.tntp = tntp};
    if (!read_lines(&reader, path, read_link, notes, error))
        return false;
    if (reader.stated_links > 0 && reader.stated_links != tntp->links.count)
        note_at(notes, path, 0, "it states %.0f links but has %d; is it whole?",
                reader.stated_links, tntp->links.count);
    tntp->zones = (int)reader.zones;
    tntp->first_thru = (int)reader.first_thru;
    tntp->nodes = max_int(tntp->nodes, max_int(tntp->zones, (int)reader.stated_nodes));
    return tntp->links.count || fail_at(error, path, 0, "there are no links");
}

static bool read_flows(Reader *reader, Error *error) {
    const Row *row = &reader->table.row;
    int at = 0, nodes = reader->tntp->nodes;
    if (strcasecmp(row_field(row, 0), "Origin") == 0) {
        if (!read_node(reader, 1, nodes, &reader->origin, error))
            return false;
        at = 2;
    }
    for (; at < row->count; at += 3) {
        Arc flow = {.from = reader->origin};
        if (!reader->origin || strcmp(row_field(row, at + 1), ":") != 0)
            return table_fail(&reader->table, error,
                              "expected 'Origin 1' and then trips such as '2 : 40.5;'");
        if (!read_node(reader, at, nodes, &flow.to, error) ||
            !read_number(reader, row_field(row, at + 2), "demand", MAX_PAIR_TRIPS, &flow.length,
                         error))
            return false;
        if (flow.length > 0)
            APPEND(reader->tntp->flows, flow);
    }
    return true;
}

bool tntp_read_flows(Tntp *tntp, const char *path, Notes *notes, Error *error) {
    Reader reader = {.tntp = tntp};
    if (!read_lines(&reader, path, read_flows, notes, error))
        return false;
    double trips = 0;
    for (int i = 0; i < tntp->flows.count; i++)
        trips += tntp->flows.items[i].length;
    if (reader.stated_trips > 0 && fabs(trips - reader.stated_trips) > 1e-3 * reader.stated_trips)
        note_at(notes, path, 0, "it states %.10g trips but has %.10g; is it whole?",
                reader.stated_trips, trips);
    return trips > 0 || fail_at(error, path, 0, "there are no trips");
}
