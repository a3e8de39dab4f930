#include "datasets/formats/text.h"

#include <iconv.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "base/file.h"
#include "base/memory.h"
#include "datasets/formats/workbook.h"

/* `data` has room for a NUL after `size` bytes. */
typedef struct {
    char *data;
    size_t size;
} Bytes;

static bool begins_with(Bytes bytes, const char *mark, size_t size) {
    return bytes.size >= size && memcmp(bytes.data, mark, size) == 0;
}

/* Unpacks into out->data, or only counts if that is NULL. Stops once past the limit. */
static bool inflate_all(Bytes packed, Bytes *out) {
    z_stream stream = {.next_in = (Bytef *)packed.data, .avail_in = (uInt)packed.size};
    int status = inflateInit2(&stream, 16 + MAX_WBITS);
    for (out->size = 0; status == Z_OK && out->size <= MAX_TEXT_BYTES;) {
        Bytef chunk[1 << 15];
        stream.next_out = chunk;
        stream.avail_out = sizeof chunk;
        status = inflate(&stream, Z_NO_FLUSH);
        size_t made = sizeof chunk - stream.avail_out;
        if (out->data)
            memcpy(out->data + out->size, chunk, made);
        out->size += made;
        if (status == Z_STREAM_END && stream.avail_in > 0)
            status = inflateReset(&stream); /* gzip files may be joined end to end */
    }
    inflateEnd(&stream);
    if (status == Z_MEM_ERROR)
        out_of_memory();
    return status == Z_STREAM_END;
}

/* Counting first refuses a file that unpacks to too much before any memory is spent on it. */
static bool gunzip(Bytes *bytes, const char *path, Error *error) {
    Bytes plain = {0};
    bool whole = inflate_all(*bytes, &plain);
    if (plain.size > MAX_TEXT_BYTES)
        return fail_at(error, path, 0, "the file unpacks to more than the limit of %d MB",
                       MAX_TEXT_BYTES >> 20);
    if (!whole)
        return fail_at(error, path, 0, "the gzip data is damaged or cut short");
    plain.data = NEW(char, plain.size + 1);
    inflate_all(*bytes, &plain);
    free(bytes->data);
    *bytes = plain;
    return true;
}

/* UTF-16 without a mark shows by the zero halves of its ASCII characters. */
static const char *wide_encoding(Bytes bytes) {
    if (begins_with(bytes, "\xff\xfe\0\0", 4))
        return "UTF-32LE";
    if (begins_with(bytes, "\0\0\xfe\xff", 4))
        return "UTF-32BE";
    if (begins_with(bytes, "\xff\xfe", 2) || (bytes.size > 1 && bytes.data[0] && !bytes.data[1]))
        return "UTF-16LE";
    if (begins_with(bytes, "\xfe\xff", 2) || (bytes.size > 1 && !bytes.data[0] && bytes.data[1]))
        return "UTF-16BE";
    return NULL;
}

/* Counts the bytes that are not ASCII, which alone grow when a narrow encoding is converted. */
static size_t high_bytes(Bytes bytes) {
    size_t count = 0;
#pragma omp simd reduction(+ : count)
    for (size_t i = 0; i < bytes.size; i++)
        count += (unsigned char)bytes.data[i] >> 7;
    return count;
}

/* Leaves the bytes as they were if they are not valid in that encoding. */
static bool convert(Bytes *bytes, const char *encoding, size_t room) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (converter == (iconv_t)-1) /* NOLINT(performance-no-int-to-ptr): iconv's own failure value */
        return false;
    char *text = NEW(char, room + 1), *in = bytes->data, *out = text;
    size_t left = bytes->size;
    bool ok = iconv(converter, &in, &left, &out, &room) != (size_t)-1;
    iconv_close(converter);
    free(ok ? bytes->data : text);
    if (ok)
        *bytes = (Bytes){text, (size_t)(out - text)};
    return ok;
}

static bool decode(Bytes *bytes, const char *path, Notes *notes, Error *error) {
    if (begins_with(*bytes, "PK\3\4", 4) || begins_with(*bytes, "\xd0\xcf\x11\xe0", 4))
        return fail_at(
            error, path, 0,
            "this is a zip archive, or a workbook that is old or locked; save it as CSV or .xlsx");
    const char *wide = wide_encoding(*bytes);
    size_t high = high_bytes(*bytes);
    bool ok = wide ? convert(bytes, wide, 2 * bytes->size)
                   : high == 0 || convert(bytes, "UTF-8", bytes->size);
    bool legacy = !ok && !wide && !begins_with(*bytes, "\xef\xbb\xbf", 3) &&
                  convert(bytes, "WINDOWS-1252", bytes->size + 2 * high);
    if (!(ok || legacy) || memchr(bytes->data, '\0', bytes->size))
        return fail_at(error, path, 0, "this is not text in UTF-8, UTF-16 or Windows-1252");
    if (legacy)
        note_at(notes, path, 0, "not UTF-8, so read as Windows-1252");
    bytes->data[bytes->size] = '\0';
    return true;
}

static void tidy(char *text) {
    char *out = text + strcspn(text, "\xef\xc2\r\x1a");
    for (const char *in = out; *in; in++) {
        if (in[0] == '\xef' && in[1] == '\xbb' && in[2] == '\xbf') { /* byte-order mark */
            in += 2;
        } else if (in[0] == '\xc2' && in[1] == '\xa0') { /* no-break space */
            *out++ = ' ';
            in++;
        } else if (in[0] == '\r') {
            *out++ = '\n';
            in += in[1] == '\n';
        } else if (in[0] != '\x1a' || in[1]) { /* DOS ends files with Ctrl-Z */
            *out++ = *in;
        }
    }
    *out = '\0';
}

char *text_decode(char *data, size_t size, const char *path, Notes *notes, Error *error) {
    Bytes bytes = {data, size};
    if ((begins_with(bytes, "\x1f\x8b", 2) && !gunzip(&bytes, path, error)) ||
        !decode(&bytes, path, notes, error)) {
        free(bytes.data);
        return NULL;
    }
    tidy(bytes.data);
    return bytes.data;
}

/* An archive's list of files is not packed. */
static bool is_workbook(Bytes bytes) {
    static const char part[] = "xl/workbook.xml";
    return begins_with(bytes, "PK\3\4", 4) && memmem(bytes.data, bytes.size, part, strlen(part));
}

char *text_read(const char *path, Notes *notes, Error *error) {
    const char *mark = file_exists(path) ? NULL : strcasestr(path, ".xlsx#");
    const char *sheet = mark ? strchr(mark, '#') + 1 : NULL;
    char *file = format_text("%.*s", sheet ? (int)(sheet - 1 - path) : (int)strlen(path), path);
    Bytes bytes;
    bytes.data = file_read(file, MAX_TEXT_BYTES, &bytes.size, error);
    free(file);
    if (bytes.data && is_workbook(bytes)) {
        char *text = workbook_text(bytes.data, bytes.size, sheet, path, notes, error);
        free(bytes.data);
        bytes = (Bytes){text, text ? strlen(text) : 0};
    }
    return bytes.data ? text_decode(bytes.data, bytes.size, path, notes, error) : NULL;
}
