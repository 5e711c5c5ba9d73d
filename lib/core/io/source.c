#include "core/io/source.h"

#include "core/base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

enum { CHUNK = 1 << 17, MAGIC_LENGTH = 6, GZIP_WINDOW = 16 + MAX_WBITS };

struct source {
    int fd;
    bool gzip;
    bool inside_member;
    bool drained;
    error broken; /* a fault met after good bytes, kept until those have been delivered */
    z_stream z;   /* next_in and avail_in track the unread bytes, gzipped or not */
    uint8_t raw[CHUNK];
};

static bool fill(source *s, size_t least, error *err)
{
    s->z.next_in = s->raw;
    while (s->z.avail_in < least && !s->drained) {
        const ssize_t got = read(s->fd, s->raw + s->z.avail_in, CHUNK - s->z.avail_in);
        if (got < 0 && errno != EINTR)
            return FAIL(err, "cannot read: %s", strerror(errno));
        s->drained = got == 0;
        s->z.avail_in += got > 0 ? (uInt)got : 0;
    }
    return true;
}

static bool starts_with(const source *s, const char *magic)
{
    return s->z.avail_in >= strlen(magic) && memcmp(s->raw, magic, strlen(magic)) == 0;
}

static bool holds_workbook(const source *s)
{
    return memmem(s->raw, s->z.avail_in, "[Content_Types].xml", 19) != NULL ||
           memmem(s->raw, s->z.avail_in, "xl/work", 7) != NULL;
}

static bool identify(source *s, error *err)
{
    static const struct {
        const char *magic, *kind, *remedy;
    } others[] = {
        {"\3757zXZ", "an xz file", "unpack it with xz -dc"},
        {"BZh", "a bzip2 file", "unpack it with bzip2 -dc"},
        {"\050\265\057\375", "a zstd file", "unpack it with zstd -dc"},
        {"PK\003\004", "a zip archive",
         "unpack it with unzip -p, or from a spreadsheet save as CSV"},
        {"\320\317\021\340", "an xls workbook", "save the sheet as CSV"},
        {"7z\274\257", "a 7z archive", "unpack it with 7z x -so"},
        {"\223NUMPY", "a NumPy .npy file", "write it with numpy.savetxt"},
        {"DIMODB", "dimod's binary form of a model", "write json.dumps(bqm.to_serializable())"},
        {"DIMODC", "dimod's binary form of a constrained model", "write it with dimod.lp.dump"},
    };
    if (starts_with(s, "PK\003\004") && holds_workbook(s))
        return FAIL(err, "this is an xlsx workbook, which is a zip archive; save the sheet as CSV");
    for (size_t k = 0; k < COUNT_OF(others); k++)
        if (starts_with(s, others[k].magic))
            return FAIL(err, "this is %s; %s", others[k].kind, others[k].remedy);
    s->gzip = starts_with(s, "\037\213");
    return !s->gzip || inflateInit2(&s->z, GZIP_WINDOW) == Z_OK || FAIL(err, "out of memory");
}

source *source_open(const char *path, error *err)
{
    source *s = NULL;
    if (!NEW(s, 1, err))
        return NULL;
    s->fd = strcmp(path, "-") == 0 ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
    if (s->fd < 0)
        error_set(err, "cannot open: %s", strerror(errno));
    else if (fill(s, MAGIC_LENGTH, err) && identify(s, err))
        return s;
    source_close(s);
    return NULL;
}

static bool read_plain(source *s, char *out, size_t capacity, size_t *got, error *err)
{
    if (s->z.avail_in == 0 && !fill(s, 1, err))
        return false;
    *got = s->z.avail_in < capacity ? s->z.avail_in : capacity;
    memcpy(out, s->z.next_in, *got);
    s->z.next_in += *got;
    s->z.avail_in -= (uInt)*got;
    return true;
}

static void inflate_some(source *s)
{
    const int status = inflate(&s->z, Z_NO_FLUSH);
    if (status == Z_STREAM_END) {
        s->inside_member = false;
        inflateReset(&s->z);
    } else if (status == Z_MEM_ERROR) {
        error_set(&s->broken, "out of memory");
    } else if (status != Z_OK && status != Z_BUF_ERROR) {
        error_set(&s->broken, "the gzip data is corrupt (%s); make or copy the file again",
                  s->z.msg != NULL ? s->z.msg : zError(status));
    }
}

static bool read_gzip(source *s, char *out, size_t capacity, size_t *got, error *err)
{
    s->z.next_out = (Bytef *)out;
    s->z.avail_out = (uInt)(capacity < CHUNK ? capacity : CHUNK);
    for (;;) {
        if (s->broken.message[0] != '\0')
            return FAIL(err, "%s", s->broken.message);
        s->inside_member |= s->z.avail_in > 0;
        if (s->inside_member)
            inflate_some(s);
        *got = (size_t)((char *)s->z.next_out - out);
        if (*got > 0)
            return true;
        if (s->z.avail_in > 0 || s->broken.message[0] != '\0')
            continue;
        if (s->drained)
            return !s->inside_member ||
                   FAIL(err, "the gzip data is cut short; its writer failed, or the copy did");
        if (!fill(s, 1, err))
            return false;
    }
}

bool source_read(source *s, char *out, size_t capacity, size_t *got, error *err)
{
    return s->gzip ? read_gzip(s, out, capacity, got, err) : read_plain(s, out, capacity, got, err);
}

void source_close(source *s)
{
    if (s == NULL)
        return;
    if (s->gzip)
        inflateEnd(&s->z);
    if (s->fd >= 0)
        close(s->fd);
    free(s);
}
