#include "datasets/formats/number.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

bool number_parse(const char *text, Number *number) {
    char plain[128], *end;
    size_t length = strlen(text);
    if (length == 0 || length >= sizeof plain || strspn(text, "0123456789+-.,eE") != length ||
        text[0] == ',' || text[length - 1] == ',')
        return false;
    memcpy(plain, text, length + 1);
    *number = (Number){0};
    char *mark = strpbrk(plain, ".,");
    if (mark) {
        const char *digits = plain + strspn(plain, "+-");
        number->may_group = *digits != '0' && mark > digits && mark - digits <= 3 &&
                            strspn(mark + 1, "0123456789") == 3 && !mark[4];
        number->mark = *mark;
        *mark = '.';
    }
    number->value = strtod(plain, &end);
    return !*end;
}

bool is_infinity(const char *text) {
    return strcasecmp(text, "inf") == 0 || strcasecmp(text, "infinity") == 0;
}

const char *number_format(double value, char buffer[static 32]) {
    snprintf(buffer, 32, "%.15g", value);
    if (strtod(buffer, NULL) != value)
        snprintf(buffer, 32, "%.17g", value);
    return buffer;
}
