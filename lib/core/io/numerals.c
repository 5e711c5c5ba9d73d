#include "core/io/numerals.h"

#include "core/base/memory.h"

#include <endian.h>
#include <string.h>

enum {
    END_OF_BLOCK = 256,
    SYMBOLS = 257,
    LONGEST_CODE = 7,
    /* The lengths 0 to 7 are themselves written in a code of three bits each. */
    LENGTH_BITS = 3,
    CODES_PER_STORE = 8,
    STORED_BLOCK = 0,
    DYNAMIC_BLOCK = 2,
};

/* A complete code: the sum of 2^-length is 1. */
static const uint8_t lengths[SYMBOLS] = {
    [' '] = 3, ['1'] = 3, ['0'] = 4, ['2'] = 4, ['3'] = 4,          ['4'] = 4,
    ['5'] = 4, ['6'] = 4, ['7'] = 4, ['8'] = 4, ['9'] = 4,          ['\n'] = 4,
    ['-'] = 4, ['.'] = 5, ['e'] = 6, ['+'] = 7, [END_OF_BLOCK] = 7,
};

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

static void put_bits(bit_writer *w, uint64_t bits, uint32_t count)
{
    add_bits(w, bits, count);
    store_bytes(w);
}

/* Huffman codes go out highest bit first, and everything else lowest first. */
static uint8_t reversed(uint32_t code, uint32_t length)
{
    uint32_t out = 0;
    for (uint32_t k = 0; k < length; k++)
        out = out << 1 | (code >> k & 1);
    return (uint8_t)out;
}

static void assign_codes(uint8_t codes[SYMBOLS])
{
    for (uint32_t length = 1, next = 0; length <= LONGEST_CODE; length++, next *= 2)
        for (size_t symbol = 0; symbol < SYMBOLS; symbol++)
            if (lengths[symbol] == length)
                codes[symbol] = reversed(next++, length);
}

/* No distance is ever used, but some readers insist on two codes for them. */
static void put_header(bit_writer *w)
{
    static const uint8_t order[] = {16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1};
    enum { DISTANCES = 2 };
    put_bits(w, DYNAMIC_BLOCK << 1, 3);
    put_bits(w, 0, 5);
    put_bits(w, DISTANCES - 1, 5);
    put_bits(w, COUNT_OF(order) - 4, 4);
    for (size_t k = 0; k < COUNT_OF(order); k++)
        put_bits(w, order[k] <= LONGEST_CODE ? LENGTH_BITS : 0, 3);
    for (size_t k = 0; k < SYMBOLS + DISTANCES; k++)
        put_bits(w, reversed(k < SYMBOLS ? lengths[k] : 1, LENGTH_BITS), LENGTH_BITS);
}

/* An empty stored block ends at a byte. */
static void put_padding(bit_writer *w)
{
    put_bits(w, STORED_BLOCK << 1, 3);
    put_bits(w, 0, (8 - w->count) % 8);
    put_bits(w, 0xffff0000, 32);
}

size_t numerals_deflate(const uint8_t *text, size_t length, uint8_t *out)
{
    uint8_t codes[SYMBOLS] = {0};
    assign_codes(codes);
    bit_writer w = {.at = out};
    put_header(&w);
    for (size_t first = 0; first < length; first += CODES_PER_STORE) {
        const size_t end = first + CODES_PER_STORE < length ? first + CODES_PER_STORE : length;
        for (size_t k = first; k < end; k++) {
            if (lengths[text[k]] == 0)
                return 0;
            add_bits(&w, codes[text[k]], lengths[text[k]]);
        }
        store_bytes(&w);
    }
    put_bits(&w, codes[END_OF_BLOCK], lengths[END_OF_BLOCK]);
    put_padding(&w);
    return (size_t)(w.at - out);
}
