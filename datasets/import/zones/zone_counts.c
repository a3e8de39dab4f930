#include "datasets/import/zones/zone_counts.h"

#include <math.h>
#include <stdio.h>

enum { MOST_PLACES = 256 };
static const double MOST_IN_A_ZONE = 1e8;

/* A name with one of these words is of something that cannot be added up. */
static const char NOT_COUNTS[] =
    "id fid gid oid objectid geoid code zone taz tract district ward zip postcode year x y lon lat "
    "lng long longitude latitude easting northing area aland awater shape length leng perimeter km "
    "km2 sqkm ha pct percent percentage share rate ratio mean median avg average density index "
    "rank income";

static bool names_a_count(const char *name) {
    char *copy = format_text("%s", name), *rest = copy;
    bool counts = *name && !strchr(name, '%');
    for (char *word; counts && (word = strtok_r(rest, " _-.()/", &rest));)
        counts = find_column(&(Row){.count = 1, .fields = &word}, NOT_COUNTS, 0) < 0;
    free(copy);
    return counts;
}

void zone_counts_take(ZoneCounts *counts, int zone, int place, const char *name, const char *text) {
    if (place >= MOST_PLACES)
        return;
    while (counts->count <= place)
        APPEND(*counts, (ZoneCount){0});
    ZoneCount *count = &counts->items[place];
    if (!count->name) {
        count->name = format_text("%s", name);
        count->spoilt = !names_a_count(name);
    }
    Number number = {0};
    bool read = !*text || number_parse(text, &number);
    if (!read) {
        number = (Number){0};
        read = number_parse_grouped(text, &number.value);
    }
    count->spoilt |= !(read && number.value >= 0 && number.value <= MOST_IN_A_ZONE);
    if (count->spoilt)
        return;
    while (count->values.count <= zone)
        APPEND(count->values, (Number){0});
    count->values.items[zone] = number;
    grouping_see(&count->groupings[number.mark == ','], number.mark == ',' ? ',' : '.', text);
}

void zone_counts_move(ZoneCounts *counts, int from, int to) {
    for (int c = 0; c < counts->count; c++)
        if (from < counts->items[c].values.count)
            counts->items[c].values.items[to] = counts->items[c].values.items[from];
}

void zone_counts_free(ZoneCounts *counts) {
    for (int c = 0; c < counts->count; c++) {
        free(counts->items[c].name);
        free(counts->items[c].values.items);
    }
    free(counts->items);
}

/* A column of zeros is left out. */
static void add_column(Import *import, const CensusSources *sources, const char *name,
                       const double *amounts) {
    if (!amounts)
        return;
    double total = 0;
    for (int zone = 0; zone < sources->zones; zone++)
        total += amounts[zone];
    double *at_stops = total > 0 ? census_add(&import->census, name, import->city->stops) : NULL;
    const Graph *shares = sources->shares;
    for (int zone = 0; at_stops && zone < sources->zones; zone++) {
        if (!shares)
            at_stops[zone] = amounts[zone];
        else
            for (int i = shares->first[zone]; i < shares->first[zone + 1]; i++)
                at_stops[shares->arcs[i].to] += amounts[zone] * shares->arcs[i].length;
    }
}

static void add_further(Import *import, const CensusSources *sources, const ZoneCount *count) {
    double *amounts = NEW(double, sources->zones);
    for (int zone = 0; zone < min_int(count->values.count, sources->zones); zone++) {
        Number number = count->values.items[zone];
        bool grouped = number.may_group && grouping_is_likely(count->groupings[number.mark == ',']);
        amounts[zone] = grouped ? round(1000 * number.value) : number.value;
    }
    add_column(import, sources, count->name, amounts);
    free(amounts);
}

void take_census(Import *import, CensusSources sources) {
    add_column(import, &sources, CENSUS_PEOPLE, sources.people);
    add_column(import, &sources, CENSUS_JOBS, sources.jobs);
    for (int c = 0; c < sources.further->count; c++)
        if (sources.further->items[c].name && !sources.further->items[c].spoilt)
            add_further(import, &sources, &sources.further->items[c]);
    if (!import->census.count)
        return;
    char *names;
    size_t size;
    FILE *text = memory_stream(&names, &size);
    for (int c = 0; c < import->census.count; c++)
        fprintf(text, "%s%s", c ? ", " : "", import->census.columns[c].name);
    memory_stream_close(text);
    remark(&import->summary, CENSUS_FILE " has these counts of the zones, for reports: %s.", names);
    free(names);
}
