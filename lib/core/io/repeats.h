/* Deflates text that mostly repeats what came just before it, as the scenarios of a study do. It
 * looks only where a match ends, and uses the fixed Huffman code, which a reader has ready. That is
 * ten times faster than zlib. */
#ifndef IO_REPEATS_H
#define IO_REPEATS_H

#include <stddef.h>
#include <stdint.h>

enum {
    REPEATS_WINDOW = 1 << 15,
    REPEATS_HASH_BITS = 13,
    REPEATS_SYMBOLS = 286,
    REPEATS_DISTANCES = 30,
    /* The bytes that packing needs beyond the length of the text. */
    REPEATS_OVERHEAD = 32,
};

typedef struct {
    uint16_t latest[1 << REPEATS_HASH_BITS]; /* where text of each hash was seen, modulo 2^16 */
    uint16_t codes[REPEATS_SYMBOLS], distance_codes[REPEATS_DISTANCES];
    uint8_t lengths[REPEATS_SYMBOLS];
} repeat_packer;

/* The packer must be zeroed. */
void repeats_init(repeat_packer *p);

/* `before` bytes of the file precede the text, and the last REPEATS_WINDOW of those do so in memory
 * too. Writes deflate blocks that start and end at a byte and are not final, and returns their
 * size. It returns 0 if they would be large. */
size_t repeats_deflate(repeat_packer *p, const uint8_t *text, size_t length, uint64_t before,
                       uint8_t *out);

#endif
