#include "core/io/source.h"

#include "core/base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

enum { CHUNK = 1 << 17, MAGIC_LENGTH = 6 };

/* Models shrink 5 to 50 times. The allowance is for matrices of mostly zeros, which shrink far more
 * and take under a second to read up to that size. */
enum { EXPANSION_FACTOR = 250, EXPANSION_ALLOWANCE_MIB = 256 };

struct source {
    int fd;
    bool drained, limited;
    const codec *codec; /* NULL for a plain file */
    void *member;       /* the codec's state, inside a member of the file */
    error broken;       /* a fault met after good bytes, kept until those have been delivered */
    uint64_t packed, unpacked;
    const uint8_t *unread;
    size_t unread_count;
    span peeked; /* in `start`, and not yet read */
    char start[SOURCE_PEEK_BYTES];
    uint8_t raw[CHUNK];
};

static bool fill(source *s, size_t least, error *err)
{
    assert(s->unread_count == 0);
    s->unread = s->raw;
    while (s->unread_count < least && !s->drained) {
        const ssize_t got = read(s->fd, s->raw + s->unread_count, CHUNK - s->unread_count);
        if (got < 0 && errno != EINTR)
            return FAIL(err, "cannot read: %s", strerror(errno));
        s->drained = got == 0;
        s->unread_count += got > 0 ? (size_t)got : 0;
    }
    return true;
}

static source *open_with(const char *path, const codec *const *codecs, error *err)
{
    source *s = NULL;
    if (!NEW(s, 1, err))
        return NULL;
    s->fd = strcmp(path, "-") == 0 ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
    if (s->fd < 0)
        error_set(err, "cannot open: %s", strerror(errno));
    if (s->fd < 0 || !fill(s, MAGIC_LENGTH, err)) {
        source_close(s);
        return NULL;
    }
    s->peeked = (span){s->start, 0};
    if (gzip_codec.recognises(s->raw, s->unread_count))
        s->codec = &gzip_codec;
    for (; codecs != NULL && *codecs != NULL; codecs++)
        if ((*codecs)->recognises(s->raw, s->unread_count))
            s->codec = *codecs;
    return s;
}

source *source_open(const char *path, error *err)
{
    return open_with(path, NULL, err);
}

source *source_open_foreign(const char *path, const codec *const *codecs, error *err)
{
    source *const s = open_with(path, codecs, err);
    if (s != NULL)
        s->limited = true;
    return s;
}

bool source_check_expansion(const char *kind, uint64_t packed, uint64_t unpacked, error *err)
{
    const uint64_t allowance = (uint64_t)EXPANSION_ALLOWANCE_MIB << 20;
    return unpacked <= allowance || (unpacked - allowance) / EXPANSION_FACTOR <= packed ||
           FAIL(err,
                "the %s data expands past the limit of %d MiB and %d times its size; if you trust "
                "it, unpack it first",
                kind, EXPANSION_ALLOWANCE_MIB, EXPANSION_FACTOR);
}

static bool read_plain(source *s, char *out, size_t capacity, size_t *got, error *err)
{
    if (s->unread_count == 0 && !fill(s, 1, err))
        return false;
    *got = s->unread_count < capacity ? s->unread_count : capacity;
    memcpy(out, s->unread, *got);
    s->unread += *got;
    s->unread_count -= *got;
    return true;
}

/* Returns the number of bytes written. A fault goes to s->broken. */
static size_t unpack_some(source *s, char *out, size_t capacity)
{
    if (s->member == NULL && s->unread_count == 0)
        return 0;
    if (s->member == NULL)
        s->member = s->codec->start();
    codec_buffers b = {s->unread, s->unread_count, (uint8_t *)out, capacity, s->drained, NULL};
    const codec_status status = s->member != NULL ? s->codec->step(s->member, &b) : CODEC_NO_MEMORY;
    s->packed += s->unread_count - b.in_left;
    s->unpacked += capacity - b.out_left;
    s->unread = b.in;
    s->unread_count = b.in_left;
    if (status == CODEC_MEMBER_END) {
        s->codec->end(s->member);
        s->member = NULL;
    } else if (status == CODEC_NO_MEMORY) {
        error_set(&s->broken, "out of memory");
    } else if (status == CODEC_CORRUPT) {
        error_set(&s->broken, "the %s data is corrupt (%s); make or copy the file again",
                  s->codec->name, b.fault);
    }
    return capacity - b.out_left;
}

static bool read_packed(source *s, char *out, size_t capacity, size_t *got, error *err)
{
    for (;;) {
        if (s->broken.message[0] != '\0')
            return FAIL(err, "%s", s->broken.message);
        *got = unpack_some(s, out, capacity < CHUNK ? capacity : CHUNK);
        if (*got > 0)
            return !s->limited ||
                   source_check_expansion(s->codec->name, s->packed, s->unpacked, err);
        if (s->unread_count > 0 || s->broken.message[0] != '\0')
            continue;
        if (s->drained)
            return s->member == NULL ||
                   FAIL(err, "the %s data is cut short; its writer failed, or the copy did",
                        s->codec->name);
        if (!fill(s, 1, err))
            return false;
    }
}

static bool read_fresh(source *s, char *out, size_t capacity, size_t *got, error *err)
{
    return (s->codec != NULL ? read_packed : read_plain)(s, out, capacity, got, err);
}

bool source_peek(source *s, size_t wanted, span *start, error *err)
{
    assert(s->peeked.text == s->start && wanted <= sizeof s->start);
    for (size_t got = 1; s->peeked.length < wanted && got > 0; s->peeked.length += got) {
        char *const end = s->start + s->peeked.length;
        if (!read_fresh(s, end, sizeof s->start - s->peeked.length, &got, err))
            return false;
    }
    *start = s->peeked;
    return true;
}

bool source_read(source *s, char *out, size_t capacity, size_t *got, error *err)
{
    assert(capacity > 0);
    if (s->peeked.length == 0)
        return read_fresh(s, out, capacity, got, err);
    *got = s->peeked.length < capacity ? s->peeked.length : capacity;
    memcpy(out, s->peeked.text, *got);
    s->peeked = span_after(s->peeked, *got);
    return true;
}

void source_close(source *s)
{
    if (s == NULL)
        return;
    if (s->member != NULL)
        s->codec->end(s->member);
    if (s->fd >= 0)
        close(s->fd);
    free(s);
}
