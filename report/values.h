/* JSON values that Jansson would otherwise refuse or print at length. */
#pragma once

#include <jansson.h>

/* Text that is not UTF-8, as a file's name may be, gets a '?' for each byte outside ASCII. */
json_t *json_text(const char *text);

/* To that many significant digits; null if it is not finite. */
json_t *json_rounded(double value, int digits);

/* An array of them, to six digits. */
json_t *json_numbers(const double *values, int count);

static inline void json_put(json_t *object, const char *key, json_t *value) {
    json_object_set_new(object, key, value);
}

static inline void json_push(json_t *array, json_t *value) {
    json_array_append_new(array, value);
}
