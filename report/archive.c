/* The archive is made in memory, so that it reaches the disk through base/file.h. */
#include "report/archive.h"

#include <zip.h>

#include "base/file.h"

enum { DOS_EPOCH = 1 << 5 | 1 }; /* 1 January 1980 */

static bool add_member(zip_t *zip, const Member *member) {
    zip_source_t *source = zip_source_buffer(zip, member->bytes, member->size, 0);
    zip_int64_t index = source ? zip_file_add(zip, member->name, source, ZIP_FL_ENC_UTF_8) : -1;
    if (index < 0)
        zip_source_free(source);
    return index >= 0 && zip_file_set_dostime(zip, (zip_uint64_t)index, 0, DOS_EPOCH, 0) == 0;
}

static bool pack(zip_source_t *buffer, const Member *members, int count) {
    zip_t *zip = zip_open_from_source(buffer, ZIP_TRUNCATE, NULL);
    if (!zip)
        return false;
    zip_source_keep(buffer); /* the archive took our reference */
    bool ok = true;
    for (int i = 0; ok && i < count; i++)
        ok = add_member(zip, &members[i]);
    if (ok && zip_close(zip) == 0)
        return true;
    zip_discard(zip);
    return false;
}

static bool copy_out(zip_source_t *buffer, FILE *stream) {
    if (zip_source_open(buffer) != 0)
        return false;
    char block[1 << 14];
    zip_int64_t size;
    while ((size = zip_source_read(buffer, block, sizeof block)) > 0)
        fwrite(block, 1, (size_t)size, stream);
    return zip_source_close(buffer) == 0 && size == 0;
}

bool archive_write(const Member *members, int count, const char *path, Error *error) {
    SafeFile file = {0};
    if (!file_begin(&file, path, error))
        return false;
    zip_source_t *buffer = zip_source_buffer_create(NULL, 0, 0, NULL);
    bool ok = buffer && pack(buffer, members, count) && copy_out(buffer, file.stream);
    zip_source_free(buffer);
    if (ok)
        return file_commit(&file, error);
    file_abandon(&file);
    return fail_system(error, "%s: cannot make the zip archive", path);
}
