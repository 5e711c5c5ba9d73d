#include "core/io/numerals.h"

#include "core/base/memory.h"
#include "core/io/bit_writer.h"

enum {
    SYMBOLS = 257,
    LONGEST_CODE = 7,
    /* The lengths 0 to 7 are themselves written in a code of three bits each. */
    LENGTH_BITS = 3,
    CODES_PER_STORE = 8,
};

/* A complete code: the sum of 2^-length is 1. */
static const uint8_t lengths[SYMBOLS] = {
    [' '] = 3, ['1'] = 3, ['0'] = 4, ['2'] = 4, ['3'] = 4,          ['4'] = 4,
    ['5'] = 4, ['6'] = 4, ['7'] = 4, ['8'] = 4, ['9'] = 4,          ['\n'] = 4,
    ['-'] = 4, ['.'] = 5, ['e'] = 6, ['+'] = 7, [END_OF_BLOCK] = 7,
};

static void assign_codes(uint8_t codes[SYMBOLS])
{
    for (uint32_t length = 1, next = 0; length <= LONGEST_CODE; length++, next *= 2)
        for (size_t symbol = 0; symbol < SYMBOLS; symbol++)
            if (lengths[symbol] == length)
                codes[symbol] = (uint8_t)reversed(next++, length);
}

/* No distance is ever used, but some readers insist on two codes for them. */
static void put_header(bit_writer *w)
{
    static const uint8_t order[] = {16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1};
    enum { DISTANCES = 2 };
    put_block_type(w, DYNAMIC_BLOCK);
    put_bits(w, 0, 5);
    put_bits(w, DISTANCES - 1, 5);
    put_bits(w, COUNT_OF(order) - 4, 4);
    for (size_t k = 0; k < COUNT_OF(order); k++)
        put_bits(w, order[k] <= LONGEST_CODE ? LENGTH_BITS : 0, 3);
    for (size_t k = 0; k < SYMBOLS + DISTANCES; k++)
        put_bits(w, reversed(k < SYMBOLS ? lengths[k] : 1, LENGTH_BITS), LENGTH_BITS);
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
