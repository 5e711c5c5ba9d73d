#include "core/io/codec.h"

#include <stdlib.h>
#define ZLIB_CONST
#include <zlib.h>

enum { GZIP_WINDOW = 16 + MAX_WBITS };

static bool gzip_recognises(const uint8_t *start, size_t length)
{
    return length >= 2 && start[0] == 0x1F && start[1] == 0x8B;
}

static void *gzip_start(void)
{
    z_stream *const z = calloc(1, sizeof *z);
    if (z == NULL || inflateInit2(z, GZIP_WINDOW) == Z_OK)
        return z;
    free(z);
    return NULL;
}

static codec_status gzip_step(void *state, codec_buffers *b)
{
    z_stream *const z = state;
    z->next_in = b->in;
    z->avail_in = (uInt)b->in_left;
    z->next_out = b->out;
    z->avail_out = (uInt)b->out_left;
    const int status = inflate(z, Z_NO_FLUSH);
    codec_advance(b, z->avail_in, z->avail_out);
    if (status == Z_OK || status == Z_BUF_ERROR)
        return CODEC_GOING;
    if (status == Z_STREAM_END)
        return CODEC_MEMBER_END;
    b->fault = z->msg != NULL ? z->msg : zError(status);
    return status == Z_MEM_ERROR ? CODEC_NO_MEMORY : CODEC_CORRUPT;
}

static void gzip_end(void *state)
{
    inflateEnd(state);
    free(state);
}

const codec gzip_codec = {"gzip", gzip_recognises, gzip_start, gzip_step, gzip_end};
