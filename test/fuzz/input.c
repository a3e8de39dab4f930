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

enum { STOPS = 8 };

/* A street through all the stops but the last. */
static City *street_of(const char *const *ids) {
    City *city = city_new(STOPS);
    city->ids = NEW(char *, STOPS);
    for (int stop = 0; stop < STOPS; stop++)
        city->ids[stop] = format_text("%s", ids[stop]);
    for (int stop = 1; stop + 1 < STOPS; stop++)
        city_add_link(city, stop - 1, stop, TICKS_PER_MINUTE);
    city->demand[1] = 1;
    require(city_finish(city, &(Error){0}), "the city is sound");
    return city;
}

const City *street_city(bool awkward_ids) {
    static const char *const numbers[STOPS] = {"1", "2", "3", "4", "5", "6", "7", "8"};
    static const char *const awkward[STOPS] = {"1", "2", "1-2", "a>b", "x,y", "\"q\"", "#3", "2 1"};
    static City *numbered, *named;
    if (!numbered) {
        numbered = street_of(numbers);
        named = street_of(awkward);
    }
    return awkward_ids ? named : numbered;
}
