#include "io/sink.h"

#include "base/memory.h"

#include <errno.h>
#include <unistd.h>
#include <zlib.h>

enum { CHUNK = 1 << 16, GZIP_WINDOW = 16 + MAX_WBITS, MEMORY_LEVEL = 8 };

struct sink {
    int fd;
    const char *name;
    bool gzip;
    int failure; /* errno of the first failed write */
    z_stream z;
    size_t held;
    uint8_t plain[CHUNK];
    uint8_t packed[CHUNK];
};

sink *sink_open(int fd, const char *name, bool gzip, error *err)
{
    sink *s = NULL;
    if (!NEW(s, 1, err))
        return NULL;
    s->fd = fd;
    s->name = name;
    s->gzip = gzip;
    /* Streams mostly live in pipes, where time counts for more than size. */
    if (gzip && deflateInit2(&s->z, Z_BEST_SPEED, Z_DEFLATED, GZIP_WINDOW, MEMORY_LEVEL,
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

static void drain(sink *s, int flush)
{
    if (s->gzip && s->failure == 0) {
        s->z.next_in = s->plain;
        s->z.avail_in = (uInt)s->held;
        do {
            s->z.next_out = s->packed;
            s->z.avail_out = CHUNK;
            deflate(&s->z, flush);
            write_all(s, s->packed, CHUNK - s->z.avail_out);
        } while (s->z.avail_out == 0);
    } else {
        write_all(s, s->plain, s->held);
    }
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
