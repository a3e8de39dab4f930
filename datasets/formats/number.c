#include "datasets/formats/number.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* Most numbers are a few digits, perhaps with a point. Those and their power of ten are exact in a
 * double, so one division rounds as strtod does, at a tenth of its cost. */
static bool parse_short(const char *text, Number *number) {
    enum { EXACT_DIGITS = 15 };
    long long digits = 0, power = 1;
    int point = 0, at = 0;
    for (; text[at] && at < EXACT_DIGITS; at++) {
        if (text[at] == '.' && at > 0 && !point) {
            point = at;
            continue;
        }
        if (text[at] < '0' || text[at] > '9')
            return false;
        digits = 10 * digits + (text[at] - '0');
        power *= point ? 10 : 1;
    }
    *number = (Number){.value = (double)digits / (double)power,
                       .mark = point ? '.' : '\0',
                       .may_group = *text != '0' && point <= 3 && power == 1000};
    return at > 0 && !text[at];
}

bool number_parse(const char *text, Number *number) {
    if (parse_short(text, number))
        return true;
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

bool is_no_value(const char *text) {
    static const char *const marks[] = {"",       "-",  "--",  "---", "\u2013",
                                        "\u2014", "NA", "N/A", "NaN"};
    if (isdigit((unsigned char)*text))
        return false;
    for (size_t i = 0; i < sizeof marks / sizeof *marks; i++)
        if (strcasecmp(text, marks[i]) == 0)
            return true;
    return false;
}

/* The bytes of the separator at the start of the text, or 0. The last two are a narrow space and a
 * curly apostrophe. */
static size_t separator_length(const char *text) {
    return *text && strchr("., '", *text)                               ? 1
           : !strncmp(text, "\u202f", 3) || !strncmp(text, "\u2019", 3) ? 3
                                                                        : 0;
}

bool number_parse_grouped(const char *text, double *value) {
    char plain[64];
    size_t used = strspn(text, "0123456789");
    const char *mark = text + used, *at = mark;
    size_t length = separator_length(mark);
    if (used < 1 || used > 3 || *text == '0' || !length || strlen(text) >= sizeof plain)
        return false;
    memcpy(plain, text, used);
    for (; strncmp(at, mark, length) == 0 && strspn(at + length, "0123456789") == 3;
         at += length + 3, used += 3)
        memcpy(plain + used, at + length, 3);
    bool decimals = (*at == '.' || *at == ',') && *at != *mark && at[1] &&
                    !at[1 + strspn(at + 1, "0123456789")];
    if (at == mark || (*at && !decimals))
        return false;
    snprintf(plain + used, sizeof plain - used, ".%s", decimals ? at + 1 : "0");
    *value = strtod(plain, NULL);
    return true;
}

void grouping_see(Grouping *grouping, char mark, const char *text) {
    Number number;
    if (!number_parse(text, &number))
        return;
    grouping->whole |= !number.mark && number.value > 0;
    if (number.mark != mark)
        return;
    grouping->ungrouped |= !number.may_group;
    grouping->small += number.may_group && number.value < 100;
    grouping->large += number.may_group && number.value >= 100;
}

const char *number_format(double value, char buffer[static 32]) {
    if (value >= 1 && value < 1e15 && value == floor(value)) { /* most are, and this is quicker */
        snprintf(buffer, 32, "%lld", (long long)value);
        return buffer;
    }
    snprintf(buffer, 32, "%.15g", value);
    if (strtod(buffer, NULL) != value)
        snprintf(buffer, 32, "%.17g", value);
    return buffer;
}
