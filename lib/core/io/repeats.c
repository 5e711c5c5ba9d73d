#include "core/io/repeats.h"

#include "core/base/random.h"
#include "core/io/bit_writer.h"

enum {
    WORD = 8,
    /* A shorter match saves little, and hides the start of a long one. */
    SHORTEST_MATCH = 4,
    LONGEST_MATCH = 258,
    DISTANCE_BITS = 5,
    /* Text that shrinks less than so many times is worth the time of zlib. */
    LEAST_SHRINKAGE = 5,
    /* Packing stops once it lags behind that by so many bytes of text. */
    TRIAL = 4096,
};

void repeats_init(repeat_packer *p)
{
    for (uint32_t k = 0; k < REPEATS_SYMBOLS; k++) {
        const uint32_t code = k < 144   ? 0x30 + k
                              : k < 256 ? 0x190 + k - 144
                              : k < 280 ? k - 256
                                        : 0xC0 + k - 280;
        p->lengths[k] = k < 144 || k >= 280 ? 8 : k < 256 ? 9 : 7;
        p->codes[k] = reversed(code, p->lengths[k]);
    }
    for (uint32_t k = 0; k < REPEATS_DISTANCES; k++)
        p->distance_codes[k] = reversed(k, DISTANCE_BITS);
}

static inline void add_symbol(const repeat_packer *p, bit_writer *w, uint32_t symbol)
{
    add_bits(w, p->codes[symbol], p->lengths[symbol]);
}

/* Lengths and distances are like floating-point numbers: a symbol gives the highest bit and `kept`
 * more, and so many bits follow it. */
static inline uint32_t extra_bits(uint32_t value, uint32_t kept)
{
    return 31 - kept - (uint32_t)__builtin_clz(value | 1U << kept);
}

static inline void add_match(const repeat_packer *p, bit_writer *w, uint32_t length,
                             uint32_t distance)
{
    const uint32_t run = length - 3, run_bits = extra_bits(run, 2);
    const uint32_t back = distance - 1, back_bits = extra_bits(back, 1);
    if (length == LONGEST_MATCH) {
        add_symbol(p, w, REPEATS_SYMBOLS - 1);
    } else {
        add_symbol(p, w, END_OF_BLOCK + 1 + 4 * run_bits + (run >> run_bits));
        add_bits(w, run & ((1U << run_bits) - 1), run_bits);
    }
    add_bits(w, p->distance_codes[2 * back_bits + (back >> back_bits)], DISTANCE_BITS);
    add_bits(w, back & ((1U << back_bits) - 1), back_bits);
}

static inline uint64_t word_at(const uint8_t *text)
{
    uint64_t word = 0;
    memcpy(&word, text, sizeof word);
    return le64toh(word);
}

/* How many bytes repeat those so far back. It reads no more than `left`. */
static inline uint32_t match_length(const uint8_t *text, size_t left, uint32_t distance)
{
    uint32_t length = 0;
    for (; length + WORD <= left && length < LONGEST_MATCH; length += WORD) {
        const uint64_t difference = word_at(text + length) ^ word_at(text + length - distance);
        if (difference != 0) {
            length += (uint32_t)__builtin_ctzll(difference) / 8;
            break;
        }
    }
    return length < LONGEST_MATCH ? length : LONGEST_MATCH;
}

size_t repeats_deflate(repeat_packer *p, const uint8_t *text, size_t length, uint64_t before,
                       uint8_t *out)
{
    bit_writer w = {.at = out};
    put_block_type(&w, FIXED_BLOCK);
    uint32_t previous = 0;
    for (size_t at = 0; at < length; store_bytes(&w)) {
        if ((size_t)(w.at - out) * LEAST_SHRINKAGE > (at + TRIAL < length ? at + TRIAL : length))
            return 0;
        const size_t left = length - at;
        /* After a number that has changed, the text tends to go on as it did. */
        uint32_t distance = previous;
        uint32_t matched = previous > 0 ? match_length(text + at, left, previous) : 0;
        if (left >= WORD) {
            uint16_t *const seen =
                &p->latest[word_at(text + at) * GOLDEN_GAMMA >> (64 - REPEATS_HASH_BITS)];
            const uint32_t back = (uint16_t)(before + at - *seen);
            *seen = (uint16_t)(before + at);
            const uint32_t found =
                back > 0 && back <= REPEATS_WINDOW ? match_length(text + at, left, back) : 0;
            distance = found > matched ? back : distance;
            matched = found > matched ? found : matched;
        }
        if (matched < SHORTEST_MATCH) {
            add_symbol(p, &w, text[at++]);
            continue;
        }
        add_match(p, &w, matched, distance);
        previous = distance;
        at += matched;
    }
    add_symbol(p, &w, END_OF_BLOCK);
    put_padding(&w);
    return (size_t)(w.at - out);
}
