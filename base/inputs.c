#include "base/inputs.h"

#include <stdlib.h>
#include <sys/stat.h>

#include "base/memory.h"

static _Thread_local Inputs *recording;

void inputs_record(Inputs *inputs) {
    recording = inputs;
}

void inputs_note(const char *path) {
    if (recording)
        inputs_add(recording, path);
}

void inputs_add(Inputs *inputs, const char *path) {
    struct stat status;
    if (!path || stat(path, &status) != 0 || inputs_include(inputs, path))
        return;
    inputs->files = reallocate(inputs->files, (size_t)inputs->count + 1, sizeof(FileId));
    inputs->files[inputs->count++] = (FileId){status.st_dev, status.st_ino};
}

bool inputs_include(const Inputs *inputs, const char *path) {
    struct stat status;
    if (!inputs || stat(path, &status) != 0)
        return false;
    for (int i = 0; i < inputs->count; i++)
        if (inputs->files[i].device == status.st_dev && inputs->files[i].inode == status.st_ino)
            return true;
    return false;
}

bool inputs_check(const Inputs *inputs, const char *output, Error *error) {
    return !inputs_include(inputs, output) ||
           fail_at(error, output, 0,
                   "it is an input, and the output would overwrite it; choose another `out`");
}

void inputs_free(Inputs *inputs) {
    if (recording == inputs)
        recording = NULL;
    free(inputs->files);
    *inputs = (Inputs){0};
}
