/* The bits of deflate blocks (RFC 1951). Each store may touch eight bytes from `at` on. */
#ifndef IO_BIT_WRITER_H
#define IO_BIT_WRITER_H

#include <endian.h>
#include <stdint.h>
#include <string.h>

typedef enum { STORED_BLOCK, FIXED_BLOCK, DYNAMIC_BLOCK } block_type;

enum { END_OF_BLOCK = 256 };

typedef struct {
    uint8_t *at;
    uint64_t bits;
    uint32_t count;
} bit_writer;

static inline void add_bits(bit_writer *w, uint64_t bits, uint32_t count)
{
    w->bits |= bits << w->count;
    w->count += count;
}

/* Leaves fewer than eight bits waiting. */
static inline void store_bytes(bit_writer *w)
{
    const uint64_t word = htole64(w->bits);
    memcpy(w->at, &word, sizeof word);
    w->at += w->count / 8;
    w->bits >>= w->count / 8 * 8;
    w->count %= 8;
}

static inline void put_bits(bit_writer *w, uint64_t bits, uint32_t count)
{
    add_bits(w, bits, count);
    store_bytes(w);
}

/* Huffman codes go out highest bit first, and everything else lowest first. */
static inline uint16_t reversed(uint32_t code, uint32_t length)
{
    uint32_t out = 0;
    for (uint32_t k = 0; k < length; k++)
        out = out << 1 | (code >> k & 1);
    return (uint16_t)out;
}

/* Of a block that is not the last. */
static inline void put_block_type(bit_writer *w, block_type type)
{
    put_bits(w, (uint64_t)type << 1, 3);
}

/* An empty stored block ends at a byte. */
static inline void put_padding(bit_writer *w)
{
    put_block_type(w, STORED_BLOCK);
    put_bits(w, 0, (8 - w->count) % 8);
    put_bits(w, 0xffff0000, 32);
}

#endif
