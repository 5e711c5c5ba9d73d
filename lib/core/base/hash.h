/* Every hash of the kit. Each continues a 64-bit hash, and gives the same value on every machine.
 * Streams and work folders hold such values, so none of these functions may change. */
#ifndef BASE_HASH_H
#define BASE_HASH_H

#include "core/base/random.h"
#include "core/base/span.h"

/* The one for new uses: quick, and the ends of the pieces count. The keys of trees store it. */
uint64_t hash_span(uint64_t hash, span piece);

/* Mixes after each byte, so it is slower and independent of the first. Designs store it. */
uint64_t hash_bytes(uint64_t hash, span bytes);

/* -0 counts as 0. Designs store it. */
static inline uint64_t hash_double(uint64_t hash, double value)
{
    uint64_t bits = 0;
    if (value != 0)
        memcpy(&bits, &value, sizeof bits);
    return mix64(mix64(hash + 1) + bits);
}

/* These name the files of a pipeline's work folder. A string counts with its terminator. */
uint64_t hash_number(uint64_t hash, uint64_t number);
uint64_t hash_text(uint64_t hash, const char *string);

#endif
