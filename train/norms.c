#include "train/norms.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

static GroupNorm group_of(const Parameter *parameter) {
    const char *name = parameter->name;
    size_t length = strcspn(name, ".");
    if (name[length] && isdigit((unsigned char)name[length + 1]))
        length += 1 + strcspn(name + length + 1, ".");
    GroupNorm group = {0};
    memcpy(group.name, name, length);
    return group;
}

int group_norms(const Parameters *parameters, const float *flat, GroupNorm *groups) {
    int count = 0;
    for (const Parameter *p = parameters->list; p < parameters->list + parameters->count; p++) {
        groups[count] = group_of(p);
        GroupNorm *group = groups;
        while (strcmp(group->name, groups[count].name) != 0)
            group++;
        count += group == groups + count;
        group->weights += p->rows * p->cols;
        for (int i = 0; i < p->rows * p->cols; i++)
            group->norm += (double)flat[p->offset + i] * flat[p->offset + i];
    }
    for (int i = 0; i < count; i++)
        groups[i].norm = sqrt(groups[i].norm);
    return count;
}
