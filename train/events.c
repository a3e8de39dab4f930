/* The file is a run of records: a 64-bit length, its checksum, that many bytes, and their checksum.
 * Each holds an Event of TensorBoard's event.proto, in the wire format of Protocol Buffers. */
#include "train/events.h"

#include <errno.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/memory.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "numbers are copied as they are");

/* A key is a field's number times 8, plus how its value is written. */
enum { VARINT = 0, FIXED64 = 1, COUNTED = 2, FIXED32 = 5 };
enum {
    EVENT_WALL_TIME = 1 * 8 + FIXED64,
    EVENT_STEP = 2 * 8 + VARINT,
    EVENT_FILE_VERSION = 3 * 8 + COUNTED,
    EVENT_SUMMARY = 5 * 8 + COUNTED,
    SUMMARY_VALUE = 1 * 8 + COUNTED,
    VALUE_TAG = 1 * 8 + COUNTED,
    VALUE_SIMPLE = 2 * 8 + FIXED32,
};

static const char FILE_VERSION[] = "brain.Event:2";

enum { STEP_KEY_AT = 1 + sizeof(double), LONGEST_EVENT = 1 << 16 };

/* CRC-32C, which is not zlib's CRC-32, then rotated and offset as the format asks. */
static uint32_t checksum(const void *data, size_t size) {
    uint32_t crc = UINT32_MAX;
    for (size_t i = 0; i < size; i++) {
        crc ^= ((const unsigned char *)data)[i];
        for (int bit = 0; bit < 8; bit++)
            crc = crc >> 1 ^ (crc & 1 ? 0x82f63b78 : 0);
    }
    crc = ~crc;
    return (crc >> 15 | crc << 17) + 0xa282ead8;
}

static void put(Bytes *bytes, const void *data, size_t size) {
    if (!bytes->data || bytes->size + size > bytes->room) {
        size_t room = 2 * (bytes->size + size);
        bytes->data = reallocate(bytes->data, room, 1);
        bytes->room = room;
    }
    memcpy(bytes->data + bytes->size, data, size);
    bytes->size += size;
}

static void put_varint(Bytes *bytes, size_t value) {
    do {
        put(bytes, &(unsigned char){(value & 127) | (value > 127 ? 128 : 0)}, 1);
        value >>= 7;
    } while (value);
}

static void put_counted(Bytes *bytes, size_t key, const void *data, size_t size) {
    put_varint(bytes, key);
    put_varint(bytes, size);
    put(bytes, data, size);
}

static void put_checked(Bytes *bytes, const void *data, size_t size) {
    put(bytes, data, size);
    put(bytes, &(uint32_t){checksum(data, size)}, sizeof(uint32_t));
}

static void put_event(Bytes *records, double time, int step, size_t key, const void *data,
                      size_t size) {
    Bytes event = {0};
    put_varint(&event, EVENT_WALL_TIME);
    put(&event, &time, sizeof time);
    put_varint(&event, EVENT_STEP);
    put_varint(&event, (size_t)step);
    put_counted(&event, key, data, size);
    put_checked(records, &(uint64_t){event.size}, sizeof(uint64_t));
    put_checked(records, event.data, event.size);
    free(event.data);
}

void events_add(Events *events, const char *group, const char *name, double value) {
    char tag[128];
    snprintf(tag, sizeof tag, "%s/%s", group, name);
    Bytes entry = {0};
    put_counted(&entry, VALUE_TAG, tag, strlen(tag));
    put_varint(&entry, VALUE_SIMPLE);
    put(&entry, &(float){(float)value}, sizeof(float));
    put_counted(&events->values, SUMMARY_VALUE, entry.data, entry.size);
    free(entry.data);
}

void events_end_step(Events *events, int step, double time) {
    if (!events->values.size)
        return;
    if (!events->begun && !events->pending.size)
        put_event(&events->pending, time, 0, EVENT_FILE_VERSION, FILE_VERSION,
                  strlen(FILE_VERSION));
    put_event(&events->pending, time, step, EVENT_SUMMARY, events->values.data,
              events->values.size);
    events->values.size = 0;
}

static bool read_checked(FILE *stream, void *data, size_t size) {
    uint32_t sum;
    return fread(data, 1, size, stream) == size && fread(&sum, sizeof sum, 1, stream) == 1 &&
           sum == checksum(data, size);
}

/* The next record's step, or -1 unless it is whole and laid out as put_event does it. */
static int64_t read_step(FILE *stream) {
    unsigned char event[LONGEST_EVENT];
    uint64_t size;
    if (!read_checked(stream, &size, sizeof size) || size <= STEP_KEY_AT || size > sizeof event ||
        !read_checked(stream, event, size) || event[STEP_KEY_AT] != EVENT_STEP)
        return -1;
    int64_t step = 0;
    for (size_t at = STEP_KEY_AT + 1, shift = 0; at < size && shift < 32; at++, shift += 7) {
        step |= (int64_t)(event[at] & 127) << shift;
        if (event[at] < 128)
            return step;
    }
    return -1;
}

static bool cannot(const Events *events, const char *verb, Error *error) {
    return fail_system(error, "%s: cannot %s: %s", events->path, verb, strerror(errno));
}

bool events_resume(Events *events, int step, int *kept, Error *error) {
    *kept = 0;
    FILE *stream = fopen(events->path, "rb");
    if (!stream)
        return errno == ENOENT || cannot(events, "read", error);
    off_t end = 0;
    for (int64_t next; (next = read_step(stream)) >= 0 && next <= step; end = ftello(stream))
        *kept = (int)next;
    bool ok = !ferror(stream) || cannot(events, "read", error);
    fclose(stream);
    events->begun = end > 0;
    return ok && (truncate(events->path, end) == 0 || cannot(events, "write", error));
}

static bool append(const Events *events, Error *error) {
    FILE *stream = fopen(events->path, "ab");
    if (!stream)
        return cannot(events, "write", error);
    bool ok =
        fwrite(events->pending.data, 1, events->pending.size, stream) == events->pending.size &&
        fflush(stream) == 0 && fsync(fileno(stream)) == 0;
    ok = fclose(stream) == 0 && ok;
    return ok || cannot(events, "write", error);
}

bool events_flush(Events *events, Error *error) {
    if (!events->pending.size)
        return true;
    bool ok = events->begun
                  ? append(events, error)
                  : file_write(events->path, events->pending.data, events->pending.size, error);
    events->begun = true;
    events->pending.size = 0;
    return ok;
}

void events_free(Events *events) {
    free(events->values.data);
    free(events->pending.data);
    *events = (Events){0};
}
