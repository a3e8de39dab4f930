#include "datasets/formats/city_json.h"

#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "datasets/formats/text.h"

static const char *const POSITION_NAMES[] = {
    [POSITIONS_NONE] = "none", [POSITIONS_PLANE] = "plane", [POSITIONS_GEOGRAPHIC] = "geographic"};

/* Each take_* removes its key, so that what is left at the end is unknown. */

static bool take_integer(json_t *object, const char *key, int least, int most, int *integer,
                         const char *path, Error *error) {
    const json_t *value = json_object_get(object, key);
    if (value && !json_is_null(value)) {
        double number = json_number_value(value);
        if (!json_is_number(value) || number != floor(number) || number < least || number > most)
            return fail_at(error, path, 0, "\"%s\" must be a whole number from %d to %d", key,
                           least, most);
        *integer = (int)number;
    }
    json_object_del(object, key);
    return true;
}

static bool take_version(json_t *object, int *version, const char *path, Error *error) {
    if (!take_integer(object, "format_version", 1, INT32_MAX, version, path, error))
        return false;
    return *version <= CITY_FORMAT_VERSION ||
           fail_at(error, path, 0, "format version %d needs a newer Routeloom; this one reads %d",
                   *version, CITY_FORMAT_VERSION);
}

static bool take_limits(json_t *object, Limits *limits, const char *path, Error *error) {
    if (!take_integer(object, "routes", 1, MAX_ROUTES, &limits->routes, path, error) ||
        !take_integer(object, "min_stops", 2, MAX_CITY_STOPS, &limits->min_stops, path, error) ||
        !take_integer(object, "max_stops", 2, MAX_CITY_STOPS, &limits->max_stops, path, error))
        return false;
    return !limits->max_stops || limits->min_stops <= limits->max_stops ||
           fail_at(error, path, 0, "\"min_stops\" is above \"max_stops\"");
}

static bool take_name(json_t *object, CityInfo *info, const char *path, Error *error) {
    const json_t *name = json_object_get(object, "name");
    if (!name)
        return true;
    if (!json_is_string(name) || json_string_length(name) >= sizeof info->name)
        return fail_at(error, path, 0, "\"name\" must be text of under %zu bytes",
                       sizeof info->name);
    strcpy(info->name, json_string_value(name));
    json_object_del(object, "name");
    return true;
}

static bool take_file(json_t *object, const char *key, char name[static MAX_FILE_NAME],
                      const char *path, Error *error) {
    const json_t *value = json_object_get(object, key);
    if (!value)
        return true;
    if (!json_is_string(value) || json_string_length(value) >= MAX_FILE_NAME ||
        strchr(json_string_value(value), '/'))
        return fail_at(error, path, 0, "\"%s\" must be the name of a file in this folder", key);
    strcpy(name, json_string_value(value));
    json_object_del(object, key);
    return true;
}

static bool take_positions(json_t *object, CitySettings *settings, const char *path, Error *error) {
    const json_t *value = json_object_get(object, "positions");
    if (!value)
        return true;
    for (int kind = 0; json_is_string(value) && kind < COUNT_OF(POSITION_NAMES); kind++)
        if (strcmp(json_string_value(value), POSITION_NAMES[kind]) == 0) {
            settings->states_positions = true;
            settings->position_kind = (PositionKind)kind;
            json_object_del(object, "positions");
            return true;
        }
    return fail_at(error, path, 0, "\"positions\" must be \"geographic\", \"plane\" or \"none\"");
}

static bool take_boolean(json_t *object, const char *key, bool *boolean, const char *path,
                         Error *error) {
    const json_t *value = json_object_get(object, key);
    if (value && !json_is_boolean(value))
        return fail_at(error, path, 0, "\"%s\" must be true or false", key);
    if (value)
        *boolean = json_is_true(value);
    json_object_del(object, key);
    return true;
}

static bool take_layover(json_t *object, double *layover, const char *path, Error *error) {
    const json_t *value = json_object_get(object, "layover");
    if (!value)
        return true;
    double minutes = json_number_value(value);
    if (!json_is_number(value) || minutes < 0 || minutes > MAX_LAYOVER_MINUTES)
        return fail_at(error, path, 0, "\"layover\" must be from 0 to %d minutes",
                       MAX_LAYOVER_MINUTES);
    *layover = minutes;
    json_object_del(object, "layover");
    return true;
}

/* H:MM, in seconds; -1 for anything else. */
static int parse_clock(const char *text) {
    size_t digits = strspn(text, "0123456789");
    const char *minutes = text + digits + 1;
    if (digits < 1 || digits > 4 || text[digits] != ':' || strspn(minutes, "0123456789") != 2 ||
        minutes[0] > '5' || minutes[2])
        return -1;
    return (int)(3600 * strtol(text, NULL, 10) + 60 * strtol(minutes, NULL, 10));
}

static bool parse_feed(json_t *item, FeedRecord *feed) {
    const char *name = "", *date = "", *from, *to;
    if (json_unpack(item, "{s?s s?s ss ss}", "name", &name, "date", &date, "from", &from, "to",
                    &to))
        return false;
    feed->from = parse_clock(from);
    feed->to = parse_clock(to);
    return snprintf(feed->name, sizeof feed->name, "%s", name) < (int)sizeof feed->name &&
           snprintf(feed->date, sizeof feed->date, "%s", date) < (int)sizeof feed->date &&
           feed->from >= 0 && feed->to > feed->from;
}

static bool take_feeds(json_t *object, CityInfo *info, const char *path, Error *error) {
    json_t *feeds = json_object_get(object, "feeds");
    if (!feeds)
        return true;
    bool ok = json_is_array(feeds) && json_array_size(feeds) <= MAX_FEEDS;
    for (size_t i = 0; ok && i < json_array_size(feeds); i++)
        ok = parse_feed(json_array_get(feeds, i), &info->feeds[i]);
    if (!ok)
        return fail_at(error, path, 0,
                       "\"feeds\" must list up to %d objects such as {\"name\": \"feed.zip\", "
                       "\"date\": \"2024-03-18\", \"from\": \"06:00\", \"to\": \"19:00\"}",
                       MAX_FEEDS);
    info->feed_count = (int)json_array_size(feeds);
    json_object_del(object, "feeds");
    return true;
}

/* Before version 2 these keys were free for any use, so there a value that does not fit stays
 * behind as an unknown key. */
static bool take_service(json_t *object, CitySettings *settings, const char *path, Error *error) {
    CityInfo *info = &settings->info;
    bool lenient = settings->version < 2;
    Error *fault = lenient ? &(Error){0} : error;
    return (take_file(object, "service", info->service, path, fault) || lenient) &&
           (take_layover(object, &info->layover, path, fault) || lenient) &&
           (take_feeds(object, info, path, fault) || lenient);
}

bool city_json_read(CitySettings *settings, const char *path, Notes *notes, Error *error) {
    char *text = text_read(path, notes, error);
    if (!text)
        return false;
    json_error_t fault;
    json_t *object = json_loads(text, JSON_REJECT_DUPLICATES, &fault);
    free(text);
    if (!object)
        return fail_at(error, path, fault.line, "not valid JSON: %s", fault.text);

    bool ok = (json_is_object(object) || fail_at(error, path, 1, "this is not a JSON object")) &&
              take_version(object, &settings->version, path, error) &&
              take_name(object, &settings->info, path, error) &&
              take_limits(object, &settings->info.limits, path, error) &&
              take_file(object, "existing", settings->info.existing, path, error) &&
              take_file(object, "fixed", settings->info.fixed, path, error) &&
              take_service(object, settings, path, error) &&
              take_boolean(object, "demand_modelled", &settings->demand_modelled, path, error) &&
              take_positions(object, settings, path, error);
    for (void *at = json_object_iter(object); ok && at; at = json_object_iter_next(object, at))
        note_at(notes, path, 0, "ignored the unknown key \"%s\"", json_object_iter_key(at));
    json_decref(object);
    return ok;
}

static void set_limit(json_t *object, const char *key, int limit) {
    if (limit)
        json_object_set_new(object, key, json_integer(limit));
}

static json_t *clock_to_json(int seconds) {
    return json_sprintf("%02d:%02d", seconds / 3600, seconds / 60 % 60);
}

static void set_feeds(json_t *object, const CityInfo *info) {
    json_t *feeds = json_array();
    for (int i = 0; i < info->feed_count; i++) {
        const FeedRecord *feed = &info->feeds[i];
        json_array_append_new(feeds,
                              json_pack("{so* ss* so so}", "name", json_string(feed->name), "date",
                                        *feed->date ? feed->date : NULL, "from",
                                        clock_to_json(feed->from), "to", clock_to_json(feed->to)));
    }
    json_object_set_new(object, "feeds", feeds);
}

/* The oldest that can hold the city, so that older releases read what they can. */
static int version_needed(const City *city, const CityInfo *info) {
    return city->walk_count || city->link_sources || *info->service || info->layover > 0 ||
                   info->feed_count
               ? 2
               : 1;
}

void city_json_print(FILE *stream, const City *city, const CityInfo *info) {
    json_t *object = json_pack("{si}", "format_version", version_needed(city, info));
    if (*info->name)
        json_object_set_new(object, "name", json_string(info->name));
    json_object_set_new(object, "positions", json_string(POSITION_NAMES[city->position_kind]));
    if (city->demand_modelled)
        json_object_set_new(object, "demand_modelled", json_true());
    set_limit(object, "routes", info->limits.routes);
    set_limit(object, "min_stops", info->limits.min_stops);
    set_limit(object, "max_stops", info->limits.max_stops);
    if (*info->existing)
        json_object_set_new(object, "existing", json_string(info->existing));
    if (*info->fixed)
        json_object_set_new(object, "fixed", json_string(info->fixed));
    if (*info->service)
        json_object_set_new(object, "service", json_string(info->service));
    if (*info->service || info->layover > 0)
        json_object_set_new(object, "layover", json_real(info->layover));
    if (info->feed_count)
        set_feeds(object, info);
    json_dumpf(object, stream, JSON_INDENT(2) | JSON_REAL_PRECISION(15));
    fputc('\n', stream);
    json_decref(object);
}
