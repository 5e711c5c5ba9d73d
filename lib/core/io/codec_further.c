#include "core/io/codec.h"

#include <bzlib.h>
#include <lzma.h>
#include <stdlib.h>
#include <string.h>
#include <zstd.h>
#include <zstd_errors.h>

/* A header chooses the size of the window. This is four times what `xz -9` takes, and twice that of
 * `zstd --long`. */
enum { MAX_WINDOW_LOG = 28 };
#define WINDOW_FAULT "its window is larger than the limit of 256 MiB"

static bool xz_recognises(const uint8_t *start, size_t length)
{
    return length >= 6 && memcmp(start, "\3757zXZ\0", 6) == 0;
}

static void *xz_start(void)
{
    lzma_stream *const z = calloc(1, sizeof *z);
    const uint64_t memory = (UINT64_C(1) << MAX_WINDOW_LOG) + (1 << 20);
    if (z == NULL || lzma_stream_decoder(z, memory, LZMA_CONCATENATED) == LZMA_OK)
        return z;
    free(z);
    return NULL;
}

static codec_status xz_step(void *state, codec_buffers *b)
{
    lzma_stream *const z = state;
    z->next_in = b->in;
    z->avail_in = b->in_left;
    z->next_out = b->out;
    z->avail_out = b->out_left;
    const lzma_ret status = lzma_code(z, b->last ? LZMA_FINISH : LZMA_RUN);
    codec_advance(b, z->avail_in, z->avail_out);
    if (status == LZMA_OK || status == LZMA_BUF_ERROR)
        return CODEC_GOING;
    if (status == LZMA_STREAM_END)
        return CODEC_MEMBER_END;
    b->fault = status == LZMA_MEMLIMIT_ERROR  ? WINDOW_FAULT
               : status == LZMA_OPTIONS_ERROR ? "unknown options"
                                              : "data error";
    return status == LZMA_MEM_ERROR ? CODEC_NO_MEMORY : CODEC_CORRUPT;
}

static void xz_end(void *state)
{
    lzma_end(state);
    free(state);
}

/* A table's first name may start with BZh, so the mark of the first block counts too. */
static bool bzip2_recognises(const uint8_t *start, size_t length)
{
    return length >= 6 && memcmp(start, "BZh", 3) == 0 && start[3] >= '1' && start[3] <= '9' &&
           (memcmp(start + 4, "1A", 2) == 0 || memcmp(start + 4, "\027r", 2) == 0);
}

static void *bzip2_start(void)
{
    bz_stream *const z = calloc(1, sizeof *z);
    if (z == NULL || BZ2_bzDecompressInit(z, 0, 0) == BZ_OK)
        return z;
    free(z);
    return NULL;
}

static codec_status bzip2_step(void *state, codec_buffers *b)
{
    bz_stream *const z = state;
    z->next_in = (char *)b->in;
    z->avail_in = (unsigned)b->in_left;
    z->next_out = (char *)b->out;
    z->avail_out = (unsigned)b->out_left;
    const int status = BZ2_bzDecompress(z);
    codec_advance(b, z->avail_in, z->avail_out);
    if (status == BZ_OK)
        return CODEC_GOING;
    if (status == BZ_STREAM_END)
        return CODEC_MEMBER_END;
    b->fault = status == BZ_DATA_ERROR_MAGIC ? "incorrect header" : "data error";
    return status == BZ_MEM_ERROR ? CODEC_NO_MEMORY : CODEC_CORRUPT;
}

static void bzip2_end(void *state)
{
    BZ2_bzDecompressEnd(state);
    free(state);
}

/* pzstd starts with a frame that is to be skipped. */
static bool zstd_recognises(const uint8_t *start, size_t length)
{
    return length >= 4 && (memcmp(start, "\050\265\057\375", 4) == 0 ||
                           ((start[0] & 0xF0) == 0x50 && memcmp(start + 1, "*M\030", 3) == 0));
}

static void *zstd_start(void)
{
    ZSTD_DCtx *const z = ZSTD_createDCtx();
    if (z != NULL)
        ZSTD_DCtx_setParameter(z, ZSTD_d_windowLogMax, MAX_WINDOW_LOG);
    return z;
}

static codec_status zstd_step(void *state, codec_buffers *b)
{
    ZSTD_inBuffer in = {b->in, b->in_left, 0};
    ZSTD_outBuffer out = {b->out, b->out_left, 0};
    const size_t status = ZSTD_decompressStream(state, &out, &in);
    codec_advance(b, in.size - in.pos, out.size - out.pos);
    if (!ZSTD_isError(status))
        return status == 0 ? CODEC_MEMBER_END : CODEC_GOING;
    const ZSTD_ErrorCode code = ZSTD_getErrorCode(status);
    b->fault =
        code == ZSTD_error_frameParameter_windowTooLarge ? WINDOW_FAULT : ZSTD_getErrorName(status);
    return code == ZSTD_error_memory_allocation ? CODEC_NO_MEMORY : CODEC_CORRUPT;
}

static void zstd_end(void *state)
{
    ZSTD_freeDCtx(state);
}

static const codec xz_codec = {"xz", xz_recognises, xz_start, xz_step, xz_end};
static const codec bzip2_codec = {"bzip2", bzip2_recognises, bzip2_start, bzip2_step, bzip2_end};
static const codec zstd_codec = {"zstd", zstd_recognises, zstd_start, zstd_step, zstd_end};

const codec *const further_codecs[] = {&xz_codec, &bzip2_codec, &zstd_codec, NULL};
