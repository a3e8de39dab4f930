#include "datasets/import/gtfs/deflate64.h"

#if __has_include(<unarr.h>)

#include <dlfcn.h>
#include <string.h>
#include <unarr.h>
#include <zlib.h>

enum { MOST_TRIES = 64 };

/* clang-format off */
#define UNARR_FUNCTIONS(X)                                                                         \
    X(ar_open_file) X(ar_open_memory) X(ar_close) X(ar_open_zip_archive) X(ar_close_archive)       \
    X(ar_parse_entry) X(ar_entry_get_size) X(ar_entry_uncompress)
/* clang-format on */

typedef struct {
#define DECLARE(name) __typeof__(name) *(name);
    UNARR_FUNCTIONS(DECLARE)
#undef DECLARE
} Unarr;

static bool locate(void *library, const char *name, void *place) {
    void *function = dlsym(library, name);
    memcpy(place, (void *)&function, sizeof function);
    return function != NULL;
}

/* The two libraries may decode a name differently, so any member of the right size and sum will do.
 */
static void unpack(const Unarr *unarr, const ZipData *archive, uint32_t sum, char *bytes,
                   size_t size) {
    ar_stream *stream = archive->file ? unarr->ar_open_file(archive->file)
                                      : unarr->ar_open_memory(archive->bytes, archive->size);
    ar_archive *zip = stream ? unarr->ar_open_zip_archive(stream, false) : NULL;
    for (int tries = 0; zip && tries < MOST_TRIES && unarr->ar_parse_entry(zip);) {
        if (unarr->ar_entry_get_size(zip) != size)
            continue;
        tries++;
        if (unarr->ar_entry_uncompress(zip, bytes, size) && crc32_z(0, (Bytef *)bytes, size) == sum)
            break;
    }
    if (zip)
        unarr->ar_close_archive(zip);
    if (stream)
        unarr->ar_close(stream);
}

bool deflate64_unpack(const ZipData *archive, uint32_t sum, char *bytes, size_t size) {
    void *library = dlopen("libunarr.so.1", RTLD_LAZY);
    if (!library)
        return false;
    Unarr unarr;
    bool found = true;
#define LOCATE(name) found &= locate(library, #name, (void *)&unarr.name);
    UNARR_FUNCTIONS(LOCATE)
#undef LOCATE
    if (found)
        unpack(&unarr, archive, sum, bytes, size);
    dlclose(library);
    return found;
}

#else

bool deflate64_unpack(const ZipData *archive, uint32_t sum, char *bytes, size_t size) {
    return false;
}

#endif
