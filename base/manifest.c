#include "base/manifest.h"

#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#include "base/file.h"

static const char HEADER[] = "routeloom files 1\n";

/* -1 on failure. A pipe under that name must not make it wait. */
static int open_in(const char *folder, const char *name) {
    char *path = format_text("%s/%s", folder, name);
    int descriptor = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    free(path);
    return descriptor;
}

Fingerprint fingerprint_of(const char *folder, const char *name) {
    Fingerprint print = {""};
    int descriptor = open_in(folder, name);
    if (descriptor < 0)
        return print;
    unsigned char block[1 << 15];
    unsigned long checksum = 0;
    long long size = 0;
    ssize_t got;
    for (; (got = read(descriptor, block, sizeof block)) > 0; size += got)
        checksum = crc32(checksum, block, (unsigned)got);
    close(descriptor);
    if (got == 0)
        snprintf(print.text, sizeof print.text, "%08x %lld", (unsigned)checksum, size);
    return print;
}

void manifest_read(Listing *manifest, const char *folder) {
    int descriptor = open_in(folder, MANIFEST_FILE);
    FILE *stream = descriptor < 0 ? NULL : fdopen(descriptor, "r");
    if (!stream) {
        if (descriptor >= 0)
            close(descriptor);
        return;
    }
    char line[PATH_MAX];
    bool known = fgets(line, sizeof line, stream) && strcmp(line, HEADER) == 0;
    while (known && fgets(line, sizeof line, stream)) {
        line[strcspn(line, "\n")] = '\0';
        listing_add(manifest, line);
    }
    fclose(stream);
}

bool manifest_write(const Listing *manifest, const char *folder, Error *error) {
    char *path = format_text("%s/" MANIFEST_FILE, folder);
    SafeFile file = {0};
    bool ok = file_begin(&file, path, error);
    free(path);
    if (!ok)
        return false;
    fputs(HEADER, file.stream);
    for (int i = 0; i < manifest->count; i++)
        fprintf(file.stream, "%s\n", manifest->names[i]);
    return file_commit(&file, error);
}

void manifest_add(Listing *manifest, const char *name, Fingerprint print) {
    char *line = format_text("%s\t%s", name, print.text);
    listing_add(manifest, line);
    free(line);
}

bool manifest_has(const Listing *manifest, const char *name, Fingerprint print) {
    char *line = format_text("%s\t%s", name, print.text);
    bool found = *print.text && listing_find(manifest, line) >= 0;
    free(line);
    return found;
}

void manifest_add_others(Listing *manifest, const Listing *other, const Listing *names) {
    for (int i = 0; i < other->count; i++) {
        const char *line = other->names[i];
        char *name = format_text("%.*s", (int)strcspn(line, "\t"), line);
        if (listing_find(names, name) < 0)
            listing_add(manifest, line);
        free(name);
    }
}
