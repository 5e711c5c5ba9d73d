#include "core/io/archive.h"

#include "core/base/memory.h"

#include <minizip/unzip.h>

enum { LONGEST_NAME = 65535, PIECE_BYTES = 1 << 20 };

#define DAMAGED "the zip archive is damaged or cut short; make or copy the file again"

struct archive {
    const char *file;
    text bytes;
    uint64_t position;
    unzFile zip;
    name_table names;
    unz64_file_pos *places;
    size_t capacity;
    text member; /* "FILE: MEMBER", for messages */
    bool member_open;
    char name[LONGEST_NAME + 1];
};

static voidpf memory_open(voidpf opaque, const void *name, int mode)
{
    (void)name;
    (void)mode;
    return opaque;
}

static uLong memory_read(voidpf opaque, voidpf stream, void *out, uLong size)
{
    archive *const a = opaque;
    (void)stream;
    const uint64_t left = a->bytes.length - a->position, count = size < left ? size : left;
    memcpy(out, a->bytes.data + a->position, count);
    a->position += count;
    return count;
}

static ZPOS64_T memory_tell(voidpf opaque, voidpf stream)
{
    (void)stream;
    return ((const archive *)opaque)->position;
}

static long memory_seek(voidpf opaque, voidpf stream, ZPOS64_T offset, int origin)
{
    archive *const a = opaque;
    (void)stream;
    const uint64_t from = origin == ZLIB_FILEFUNC_SEEK_SET   ? 0
                          : origin == ZLIB_FILEFUNC_SEEK_CUR ? a->position
                                                             : a->bytes.length;
    if (from + offset > a->bytes.length)
        return -1;
    a->position = from + offset;
    return 0;
}

/* To close memory, or to ask for its errors. */
static int memory_succeed(voidpf opaque, voidpf stream)
{
    (void)opaque;
    (void)stream;
    return 0;
}

static bool note_member(archive *a, uint64_t *unpacked, error *err)
{
    unz_file_info64 info;
    const int32_t known = a->names.count;
    int32_t number = 0;
    if (!RESERVE(a->places, a->capacity, (size_t)known + 1, err))
        return false;
    if (unzGetCurrentFileInfo64(a->zip, &info, a->name, sizeof a->name, NULL, 0, NULL, 0) !=
            UNZ_OK ||
        unzGetFilePos64(a->zip, &a->places[known]) != UNZ_OK)
        return FAIL(err, DAMAGED);
    if ((info.flag & 1) != 0 ||
        (info.compression_method != 0 && info.compression_method != Z_DEFLATED))
        return FAIL(err, "\"%.60s\" is encrypted, or packed by another method than deflate",
                    a->name);
    if (!names_add(&a->names, span_of(a->name), &number, err))
        return false;
    if (number != known)
        return FAIL(err, "the member \"%.60s\" stands twice", a->name);
    if (__builtin_add_overflow(*unpacked, info.uncompressed_size, unpacked))
        *unpacked = UINT64_MAX;
    return source_check_expansion("zip", a->bytes.length, *unpacked, err);
}

static bool list_members(archive *a, error *err)
{
    zlib_filefunc64_def functions = {.zopen64_file = memory_open,
                                     .zread_file = memory_read,
                                     .ztell64_file = memory_tell,
                                     .zseek64_file = memory_seek,
                                     .zclose_file = memory_succeed,
                                     .zerror_file = memory_succeed,
                                     .opaque = a};
    unz_global_info64 all;
    a->zip = unzOpen2_64(a->file, &functions);
    if (a->zip == NULL || unzGetGlobalInfo64(a->zip, &all) != UNZ_OK)
        return FAIL(err, DAMAGED);
    uint64_t unpacked = 0;
    for (uint64_t k = 0; k < all.number_entry; k++) {
        if ((k == 0 ? unzGoToFirstFile : unzGoToNextFile)(a->zip) != UNZ_OK)
            return FAIL(err, DAMAGED);
        if (!note_member(a, &unpacked, err))
            return false;
    }
    return true;
}

archive *archive_open(const byte_reader *in, span before, error *err)
{
    archive *a = NULL;
    if (!NEW(a, 1, err))
        return NULL;
    a->file = in->name;
    text_add_span(&a->bytes, before);
    if (bytes_rest(in, &a->bytes, err)) {
        if (list_members(a, err))
            return a;
        error_locate(err, in->name, 0);
    }
    archive_close(a);
    return NULL;
}

const name_table *archive_names(const archive *a)
{
    return &a->names;
}

static bool read_member(void *context, char *out, size_t capacity, size_t *got, error *err)
{
    archive *const a = context;
    *got = 0;
    if (!a->member_open)
        return true;
    const int count =
        unzReadCurrentFile(a->zip, out, capacity < PIECE_BYTES ? (unsigned)capacity : PIECE_BYTES);
    if (count < 0)
        return FAIL(err, DAMAGED);
    *got = (size_t)count;
    const bool complete = unzeof(a->zip) == 1;
    if (count > 0 && !complete)
        return true;
    a->member_open = false;
    return (unzCloseCurrentFile(a->zip) == UNZ_OK && complete) || FAIL(err, DAMAGED);
}

bool archive_member(archive *a, span name, byte_reader *member, error *err)
{
    const int32_t number = names_find(&a->names, name);
    if (number == NO_NAME)
        return FAIL_AT(err, a->file, 0, "the archive lacks \"%.*s\"", SPAN_SHOWN(name));
    if (a->member_open)
        unzCloseCurrentFile(a->zip);
    a->member_open = unzGoToFilePos64(a->zip, &a->places[number]) == UNZ_OK &&
                     unzOpenCurrentFile(a->zip) == UNZ_OK;
    if (!a->member_open)
        return FAIL_AT(err, a->file, 0, DAMAGED);
    a->member.length = 0;
    text_format(&a->member, "%s: %.*s", a->file, SPAN_SHOWN(name));
    *member = (byte_reader){a->member.data, read_member, a};
    return text_check(&a->member, err);
}

void archive_close(archive *a)
{
    if (a == NULL)
        return;
    if (a->zip != NULL)
        unzClose(a->zip);
    text_free(&a->bytes);
    text_free(&a->member);
    names_free(&a->names);
    free(a->places);
    free(a);
}
