#include "datasets/import/gtfs/zipped.h"

#include <stdlib.h>
#include <zip.h>
#include <zlib.h>

#include "base/inputs.h"
#include "base/memory.h"
#include "datasets/formats/text.h"

bool zipped_open(Zipped *archive, const char *path, Error *error) {
    zip_error_t cause;
    zip_error_init(&cause);
    if (archive->data.file)
        inputs_note(archive->data.file);
    zip_source_t *source =
        archive->data.file
            ? zip_source_file_create(archive->data.file, 0, -1, &cause)
            : zip_source_buffer_create(archive->data.bytes, archive->data.size, 0, &cause);
    archive->zip = source ? zip_open_from_source(source, ZIP_RDONLY, &cause) : NULL;
    if (!archive->zip) {
        zip_source_free(source);
        fail_at(error, path, 0, "a feed is a zip archive or a folder, and this is neither: %s",
                zip_error_strerror(&cause));
    }
    zip_error_fini(&cause);
    return archive->zip != NULL;
}

void zipped_close(Zipped *archive) {
    if (archive->zip)
        zip_discard(archive->zip);
    free(archive->data.bytes);
    *archive = (Zipped){0};
}

const char *zipped_name(const Zipped *archive, long member) {
    if (member >= zip_get_num_entries(archive->zip, 0))
        return NULL;
    const char *name = zip_get_name(archive->zip, (zip_uint64_t)member, 0);
    return name ? name : "";
}

long zipped_find(const Zipped *archive, const char *name) {
    return (long)zip_name_locate(archive->zip, name, ZIP_FL_NOCASE);
}

/* Asking for a byte more than the stated size checks the sum, and exposes a false size. */
static bool unpack(const Zipped *archive, const zip_stat_t *entry, char *bytes, const char *path,
                   Error *error) {
    zip_file_t *file = zip_fopen_index(archive->zip, entry->index, 0);
    if (!file)
        return fail_at(error, path, 0,
                       "cannot unpack: %s; unpack the archive with another program, and import the "
                       "folder",
                       zip_strerror(archive->zip));
    bool whole = zip_fread(file, bytes, entry->size) == (zip_int64_t)entry->size &&
                 zip_fread(file, bytes + entry->size, 1) == 0;
    zip_fclose(file);
    return whole || fail_at(error, path, 0, "the archive is damaged");
}

static bool unpack_deflate64(const Zipped *archive, const zip_stat_t *entry, char *bytes,
                             const char *path, Error *error) {
    if (!deflate64_unpack(&archive->data, entry->crc, bytes, entry->size))
        return fail_at(error, path, 0,
                       "it is packed with Deflate64, which needs libunarr; install that, or unpack "
                       "the archive with unzip and import the folder");
    return crc32_z(0, (const Bytef *)bytes, entry->size) == entry->crc ||
           fail_at(error, path, 0, "the archive is damaged");
}

char *zipped_unpack(const Zipped *archive, long member, const char *path, size_t *size,
                    Error *error) {
    zip_stat_t entry;
    if (zip_stat_index(archive->zip, (zip_uint64_t)member, 0, &entry) != 0) {
        fail_at(error, path, 0, "the archive is damaged");
        return NULL;
    }
    if (entry.size > MAX_TEXT_BYTES) {
        fail_at(error, path, 0, "the file unpacks to more than the limit of %d MB",
                MAX_TEXT_BYTES >> 20);
        return NULL;
    }
    *size = entry.size;
    char *bytes = NEW(char, entry.size + 1);
    bool wide = entry.comp_method == ZIP_CM_DEFLATE64 && entry.encryption_method == ZIP_EM_NONE;
    if ((wide ? unpack_deflate64 : unpack)(archive, &entry, bytes, path, error))
        return bytes;
    free(bytes);
    return NULL;
}
