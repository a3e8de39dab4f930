#include "report/values.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

json_t *json_text(const char *text) {
    json_t *value = json_string(text);
    if (value)
        return value;
    char *plain = format_text("%s", text);
    for (char *at = plain; *at; at++)
        if ((unsigned char)*at > 127)
            *at = '?';
    value = json_string(plain);
    free(plain);
    return value;
}

json_t *json_rounded(double value, int digits) {
    char text[40];
    snprintf(text, sizeof text, "%.*g", digits, value);
    double rounded = strtod(text, NULL);
    return isfinite(rounded) ? json_real(rounded) : json_null();
}

json_t *json_numbers(const double *values, int count) {
    json_t *array = json_array();
    for (int i = 0; i < count; i++)
        json_push(array, json_rounded(values[i], 6));
    return array;
}
