/* A decompressor, as a source drives it. */
#ifndef IO_CODEC_H
#define IO_CODEC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    const uint8_t *in;
    size_t in_left;
    uint8_t *out;
    size_t out_left;
    bool last;         /* no input follows this */
    const char *fault; /* the library's words for CODEC_CORRUPT */
} codec_buffers;

typedef enum { CODEC_GOING, CODEC_MEMBER_END, CODEC_CORRUPT, CODEC_NO_MEMORY } codec_status;

typedef struct {
    const char *name;
    bool (*recognises)(const uint8_t *start, size_t length);
    /* The state for one member of a file, or NULL if memory has run out. */
    void *(*start)(void);
    /* Moves both buffers on, as far as it can. */
    codec_status (*step)(void *state, codec_buffers *b);
    void (*end)(void *state);
} codec;

static inline void codec_advance(codec_buffers *b, size_t in_left, size_t out_left)
{
    b->in += b->in_left - in_left;
    b->out += b->out_left - out_left;
    b->in_left = in_left;
    b->out_left = out_left;
}

extern const codec gzip_codec;

/* xz, bzip2 and zstd, and then NULL. Only a tool that names this list is linked to their libraries.
 */
extern const codec *const further_codecs[];

#endif
