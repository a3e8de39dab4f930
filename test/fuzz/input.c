#include "test/fuzz/input.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "datasets/formats/city_files.h"

static char *folder, *paths[16];
static int path_count;

void require(bool holds, const char *what) {
    if (holds)
        return;
    fprintf(stderr, "broken: %s\n", what);
    abort();
}

bool check_outcome(bool ok, const Error *error) {
    require(ok || (error->kind == ERROR_INPUT && *error->message), "a failure names its cause");
    return ok;
}

Input next_part(Input *input) {
    const uint8_t *mark = input->size ? memchr(input->data, '\f', input->size) : NULL;
    Input part = {input->data, mark ? (size_t)(mark - input->data) : input->size};
    size_t taken = part.size + (mark != NULL);
    *input = (Input){input->data + taken, input->size - taken};
    return part;
}

static void remove_folder(void) {
    for (int i = 0; i < path_count; i++)
        unlink(paths[i]);
    rmdir(folder);
}

const char *input_folder(void) {
    if (!folder) {
        const char *parent = getenv("TMPDIR");
        folder = format_text("%s/routeloom-fuzz-XXXXXX", parent ? parent : "/tmp");
        require(mkdtemp(folder) && atexit(remove_folder) == 0, "a folder can be made");
    }
    return folder;
}

const char *input_path(const char *name) {
    for (int i = 0; i < path_count; i++)
        if (strcmp(basename(paths[i]), name) == 0)
            return paths[i];
    require(path_count < COUNT_OF(paths), "a target has few files");
    return paths[path_count++] = format_text("%s/%s", input_folder(), name);
}

/* Not through base/file.h, whose wait for the disk would take most of the time. */
const char *put_part(const char *name, Input part) {
    const char *path = input_path(name);
    unlink(path);
    if (part.size == 0)
        return NULL;
    FILE *stream = fopen(path, "wb");
    if (!stream)
        abort();
    size_t written = fwrite(part.data, 1, part.size, stream);
    require(fclose(stream) == 0 && written == part.size, "a file can be written");
    return path;
}

void read_as_city(Input input, const char *const *names, int count) {
    for (int i = 0; i < count; i++)
        put_part(names[i], next_part(&input));
    Error error = {0};
    Notes notes = {0};
    City *city = city_read(input_folder(), &(CityInfo){0}, &notes, &error);
    check_outcome(city, &error);
    city_free(city);
    notes_free(&notes);
}
