#include "core/base/hash.h"

#define FNV_PRIME UINT64_C(1099511628211)

uint64_t hash_span(uint64_t hash, span piece)
{
    for (size_t at = 0; at < piece.length; at++)
        hash = hash * FNV_PRIME + (uint8_t)piece.text[at];
    return mix64(hash + 1);
}

uint64_t hash_bytes(uint64_t hash, span bytes)
{
    for (size_t at = 0; at < bytes.length; at++)
        hash = mix64(hash + (uint8_t)bytes.text[at]);
    return hash;
}

uint64_t hash_number(uint64_t hash, uint64_t number)
{
    hash = (hash ^ number ^ (hash >> 29)) * GOLDEN_GAMMA + 1;
    return hash ^ (hash >> 32);
}

uint64_t hash_text(uint64_t hash, const char *string)
{
    do
        hash = hash_number(hash, (uint8_t)*string);
    while (*string++ != '\0');
    return hash;
}
