/* The network and the trip table: metadata in angle brackets, comments after ~, and then rows. */
#include <ctype.h>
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
    Notes *notes;
    double minutes_a_unit;
    Reals lengths, times;
    Integers without_capacity; /* places in the links */
    int closed;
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

static bool read_node(const Reader *reader, int at, int *node, Error *error) {
    const char *text = row_field(&reader->table.row, at);
    Number number;
    if (!number_parse(text, &number) || number.value != floor(number.value) || number.value < 1 ||
        number.value > INT32_MAX)
        return table_fail(&reader->table, error, "the node '%.40s' is not a number from 1 to %d",
                          text, INT32_MAX);
    *node = (int)number.value;
    return true;
}

static bool read_metadata(Reader *reader, char *line, Error *error) {
    const struct {
        const char *tag;
        double *value, most;
        bool optional; /* it only serves as a check */
    } known[] = {{"<NUMBER OF ZONES>", &reader->zones, MAX_TNTP_NODES, false},
                 {"<NUMBER OF NODES>", &reader->stated_nodes, MAX_TNTP_NODES, true},
                 {"<FIRST THRU NODE>", &reader->first_thru, MAX_TNTP_NODES, false},
                 {"<NUMBER OF LINKS>", &reader->stated_links, INT32_MAX, true},
                 {"<TOTAL OD FLOW>", &reader->stated_trips, MAX_PAIR_TRIPS, true}};
    for (int i = 0; i < COUNT_OF(known); i++) {
        if (strncasecmp(line, known[i].tag, strlen(known[i].tag)) != 0)
            continue;
        char *value = line + strlen(known[i].tag);
        value += strspn(value, " \t");
        value[strcspn(value, " \t")] = '\0';
        Error cause;
        if (read_number(reader, value, known[i].tag, known[i].most, known[i].value, &cause))
            return true;
        if (!known[i].optional) {
            *error = cause;
            return false;
        }
        notes_add(reader->notes, "%s, and is ignored", cause.message);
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

static bool read_lines(Reader *reader, const char *path, ReadWords *read, Error *error) {
    Table *table = &reader->table;
    const char *text;
    size_t length;
    bool ok = table_open(table, path, reader->notes, error);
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

/* NAN if the field is none. */
static double number_at(const Reader *reader, int at) {
    Number number;
    return number_parse(row_field(&reader->table.row, at), &number) ? number.value : NAN;
}

static bool read_link(Reader *reader, Error *error) {
    enum { FROM, TO, CAPACITY, LENGTH, TIME };
    Tntp *tntp = reader->tntp;
    const Row *row = &reader->table.row;
    Arc link = {0};
    if (!tntp->links.count && isalpha((unsigned char)*row->fields[0]))
        return true; /* a header without its ~ */
    if (row->count <= TIME)
        return table_fail(&reader->table, error,
                          "a link needs two nodes, a capacity, a length and a free-flow time");
    if (!read_node(reader, FROM, &link.from, error) || !read_node(reader, TO, &link.to, error))
        return false;
    for (int end = 0, node = link.from; end < 2; end++, node = link.to)
        if (node > MAX_TNTP_NODES)
            APPEND(tntp->large, node);
        else
            tntp->nodes = max_int(tntp->nodes, node);
    if (is_infinity(row->fields[TIME]) ||
        number_at(reader, TIME) * reader->minutes_a_unit >= MAX_LINK_MINUTES - 1) {
        reader->closed++;
        return true;
    }
    if (!read_number(reader, row->fields[TIME], "free-flow time",
                     MAX_LINK_MINUTES / reader->minutes_a_unit, &link.length, error))
        return false;
    if (number_at(reader, CAPACITY) == 0)
        APPEND(reader->without_capacity, tntp->links.count);
    if (link.length > 0 && number_at(reader, LENGTH) > 0) {
        APPEND(reader->lengths, number_at(reader, LENGTH));
        APPEND(reader->times, link.length);
    }
    APPEND(tntp->links, link);
    return true;
}

/* No capacity closes a link, unless most have none, or it is a connector that needs none. */
static void close_links(Reader *reader) {
    Arcs *links = &reader->tntp->links;
    const Integers *empty = &reader->without_capacity;
    if (2 * empty->count > links->count)
        return;
    int kept = 0;
    for (int i = 0, next = 0; i < links->count; i++) {
        Arc link = links->items[i];
        bool closed = next < empty->count && empty->items[next] == i;
        next += closed;
        if (!closed || min_int(link.from, link.to) < reader->first_thru)
            links->items[kept++] = link;
    }
    reader->closed += links->count - kept;
    links->count = kept;
}

static int by_number(const void *a, const void *b) {
    return ORDER(*(const int *)a, *(const int *)b);
}

int tntp_node(const Tntp *tntp, double number) {
    int small = tntp->nodes - tntp->large.count;
    if (number >= 1 && number <= small)
        return (int)number;
    if (!(number > small && number <= INT32_MAX) || !tntp->large.count)
        return 0;
    const int *found = bsearch(&(int){(int)number}, tntp->large.items, (size_t)tntp->large.count,
                               sizeof(int), by_number);
    return found ? small + 1 + (int)(found - tntp->large.items) : 0;
}

int tntp_number(const Tntp *tntp, int node) {
    int small = tntp->nodes - tntp->large.count;
    return node <= small ? node : tntp->large.items[node - small - 1];
}

static void renumber_large_nodes(Tntp *tntp) {
    Integers *large = &tntp->large;
    SORT(*large, by_number);
    int count = 0;
    for (int i = 0; i < large->count; i++)
        if (!count || large->items[i] != large->items[count - 1])
            large->items[count++] = large->items[i];
    large->count = count;
    tntp->nodes += count;
    for (int i = 0; i < tntp->links.count; i++) {
        Arc *link = &tntp->links.items[i];
        *link = (Arc){tntp_node(tntp, link->from), tntp_node(tntp, link->to), link->length};
    }
}

bool tntp_read_links(Tntp *tntp, const char *path, double minutes_a_unit, Import *import,
                     Error *error) {
    Reader reader = {.tntp = tntp, .notes = &import->notes, .minutes_a_unit = minutes_a_unit};
    bool ok = read_lines(&reader, path, read_link, error);
    if (ok) {
        close_links(&reader);
        int listed = tntp->links.count + reader.closed;
        if (reader.stated_links > 0 && reader.stated_links != listed)
            note_at(reader.notes, path, 0, "it states %.0f links but has %d; is it whole?",
                    reader.stated_links, listed);
        tally(&import->summary, DROPPED, "closed links, with no capacity or an endless time",
              reader.closed, 0);
        tntp->zones = (int)reader.zones;
        tntp->first_thru = (int)reader.first_thru;
        tntp->nodes = max_int(tntp->nodes, max_int(tntp->zones, (int)reader.stated_nodes));
        renumber_large_nodes(tntp);
        tntp->usual_length = reader.lengths.count ? median(&reader.lengths) : 0;
        tntp->usual_time = reader.times.count ? median(&reader.times) : 0;
    }
    free(reader.lengths.items);
    free(reader.times.items);
    free(reader.without_capacity.items);
    return ok && (tntp->links.count || fail_at(error, path, 0, "there are no links"));
}

static bool read_known_node(const Reader *reader, int at, int *node, Error *error) {
    int number = 0;
    if (!read_node(reader, at, &number, error))
        return false;
    *node = tntp_node(reader->tntp, number);
    return *node ||
           table_fail(&reader->table, error, "the node '%d' is not in the network", number);
}

static bool read_flows(Reader *reader, Error *error) {
    const Row *row = &reader->table.row;
    int at = 0;
    if (strcasecmp(row_field(row, 0), "Origin") == 0) {
        if (!read_known_node(reader, 1, &reader->origin, error))
            return false;
        at = 2;
    }
    for (; at < row->count; at += 3) {
        Arc flow = {.from = reader->origin};
        if (!reader->origin || strcmp(row_field(row, at + 1), ":") != 0)
            return table_fail(&reader->table, error,
                              "expected 'Origin 1' and then trips such as '2 : 40.5;'");
        if (!read_known_node(reader, at, &flow.to, error) ||
            !read_number(reader, row_field(row, at + 2), "demand", MAX_PAIR_TRIPS, &flow.length,
                         error))
            return false;
        if (flow.length > 0)
            APPEND(reader->tntp->flows, flow);
    }
    return true;
}

bool tntp_read_flows(Tntp *tntp, const char *path, Notes *notes, Error *error) {
    Reader reader = {.tntp = tntp, .notes = notes};
    if (!read_lines(&reader, path, read_flows, error))
        return false;
    double trips = 0;
    for (int i = 0; i < tntp->flows.count; i++)
        trips += tntp->flows.items[i].length;
    if (reader.stated_trips > 0 && fabs(trips - reader.stated_trips) > 1e-3 * reader.stated_trips)
        note_at(notes, path, 0, "it states %.10g trips but has %.10g; is it whole?",
                reader.stated_trips, trips);
    return trips > 0 || fail_at(error, path, 0, "there are no trips");
}
