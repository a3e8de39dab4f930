#include "test/support/zip_file.h"

#include <string.h>
#include <zip.h>

#include "test/support/program.h"

const char *zip_file(const char *name, const ZipMember *members) {
    const char *path = scratch_file(name, "");
    zip_t *zip = zip_open(path, ZIP_CREATE | ZIP_TRUNCATE, NULL);
    assert_non_null(zip);
    for (; members->name; members++) {
        zip_source_t *source = members->text
                                   ? zip_source_buffer(zip, members->text, strlen(members->text), 0)
                                   : zip_source_file(zip, members->path, 0, -1);
        assert_true(zip_file_add(zip, members->name, source, 0) >= 0);
    }
    assert_int_equal(zip_close(zip), 0);
    return path;
}
