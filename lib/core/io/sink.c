#include "core/io/sink.h"

#include "core/base/memory.h"
#include "core/io/numerals.h"
#include "core/io/repeats.h"

#include <endian.h>
#include <errno.h>
#include <unistd.h>
#include <zlib.h>

enum { CHUNK = 1 << 16, MEMORY_LEVEL = 8 };

struct sink {
    int fd;
    const char *name;
    bool gzip;
    int failure; /* errno of the first failed write */
    /* The blocks of zlib alternate with those of numerals.h and repeats.h, so the gzip wrapper is
     * made here. */
    z_stream z;
    bool started, zlib_has_history;
    repeat_packer repeats;
    uint32_t checksum;
    uint64_t length;
    uint8_t *plain; /* in `recent`, after the text that has gone out */
    size_t held;
    uint8_t recent[REPEATS_WINDOW + 2 * CHUNK];
    uint8_t packed[CHUNK + NUMERALS_OVERHEAD + REPEATS_OVERHEAD];
};

sink *sink_open(int fd, const char *name, bool gzip, error *err)
{
    sink *s = NULL;
    if (!NEW(s, 1, err))
        return NULL;
    s->fd = fd;
    s->name = name;
    s->gzip = gzip;
    s->plain = s->recent;
    repeats_init(&s->repeats);
    /* Streams mostly live in pipes, where time counts for more than size. */
    if (gzip && deflateInit2(&s->z, Z_BEST_SPEED, Z_DEFLATED, -MAX_WBITS, MEMORY_LEVEL,
                             Z_DEFAULT_STRATEGY) != Z_OK) {
        error_set(err, "out of memory");
        free(s);
        return NULL;
    }
    return s;
}

static void write_all(sink *s, const uint8_t *bytes, size_t length)
{
    while (length > 0 && s->failure == 0) {
        const ssize_t written = write(s->fd, bytes, length);
        if (written >= 0) {
            bytes += written;
            length -= (size_t)written;
        } else if (errno != EINTR) {
            s->failure = errno;
        }
    }
}

static void run_zlib(sink *s, size_t length, int flush)
{
    uint8_t out[CHUNK / 4];
    s->z.next_in = s->plain;
    s->z.avail_in = (uInt)length;
    do {
        s->z.next_out = out;
        s->z.avail_out = sizeof out;
        deflate(&s->z, flush);
        write_all(s, out, sizeof out - s->z.avail_out);
    } while (s->z.avail_out == 0);
    s->zlib_has_history = flush != Z_FULL_FLUSH;
}

static void compress_held(sink *s, int flush)
{
    static const uint8_t header[] = {0x1f, 0x8b, Z_DEFLATED, 0, 0, 0, 0, 0, 4, 3};
    if (!s->started)
        write_all(s, header, sizeof header);
    s->started = true;
    s->checksum = (uint32_t)crc32(s->checksum, s->plain, (uInt)s->held);
    size_t size = flush == Z_NO_FLUSH ? numerals_deflate(s->plain, s->held, s->packed) : 0;
    if (size == 0 && flush != Z_FINISH && s->held > 0)
        size = repeats_deflate(&s->repeats, s->plain, s->held, s->length, s->packed);
    s->length += s->held;
    /* zlib must not refer back across text that it has not seen. */
    if (size == 0)
        run_zlib(s, s->held, flush);
    else if (s->zlib_has_history)
        run_zlib(s, 0, Z_FULL_FLUSH);
    write_all(s, s->packed, size);
    const uint32_t trailer[] = {htole32(s->checksum), htole32((uint32_t)s->length)};
    if (flush == Z_FINISH)
        write_all(s, (const uint8_t *)trailer, sizeof trailer);
}

static void keep_window(sink *s)
{
    s->plain += s->held;
    if (s->plain <= s->recent + REPEATS_WINDOW + CHUNK)
        return;
    memcpy(s->recent, s->plain - REPEATS_WINDOW, REPEATS_WINDOW);
    s->plain = s->recent + REPEATS_WINDOW;
}

static void drain(sink *s, int flush)
{
    assert(s->held <= CHUNK);
    if (s->gzip && s->failure == 0)
        compress_held(s, flush);
    else
        write_all(s, s->plain, s->held);
    if (s->gzip)
        keep_window(s);
    s->held = 0;
}

void sink_write(sink *s, span bytes)
{
    while (bytes.length > 0) {
        if (s->held == CHUNK)
            drain(s, Z_NO_FLUSH);
        const size_t part = bytes.length < CHUNK - s->held ? bytes.length : CHUNK - s->held;
        memcpy(s->plain + s->held, bytes.text, part);
        s->held += part;
        bytes = (span){bytes.text + part, bytes.length - part};
    }
}

static bool drain_checked(sink *s, int flush, error *err)
{
    drain(s, flush);
    return s->failure == 0 || FAIL_AT(err, s->name, 0, "cannot write: %s", strerror(s->failure));
}

bool sink_flush(sink *s, error *err)
{
    return drain_checked(s, Z_SYNC_FLUSH, err);
}

bool sink_finish(sink *s, error *err)
{
    return drain_checked(s, Z_FINISH, err);
}

void sink_free(sink *s)
{
    if (s != NULL && s->gzip)
        deflateEnd(&s->z);
    free(s);
}
