#include "prove/sparse/sweep_table.h"

#include <assert.h>

/* The spins within a chunk of so many vectors have their field in a list. */
enum { CHUNK_VECTORS = 64 };

typedef uint64_t words __attribute__((vector_size(SWEEP_VECTOR_BYTES)));

static inline words swap_fields(words x, int bits, uint64_t low)
{
    return (x & low) << bits | (x >> bits & low);
}

/* Byte k goes to byte k ^ mask. */
static inline words exchange_bytes(words x, size_t mask)
{
    x = mask & 1 ? swap_fields(x, 8, 0x00FF00FF00FF00FF) : x;
    x = mask & 2 ? swap_fields(x, 16, 0x0000FFFF0000FFFF) : x;
    x = mask & 4 ? swap_fields(x, 32, 0x00000000FFFFFFFF) : x;
    return mask & 8 ? (words){x[1], x[0]} : x;
}

/* The weights times the spins of the places from `first` on, where bit 0 is that of `first`. */
static int64_t field_from(const table_step *step, int32_t first, size_t bits)
{
    int64_t field = 0;
    for (int32_t k = first; k < MAX_FRONT; k++)
        field += bits >> (k - first) & 1 ? -step->weights[k] : step->weights[k];
    return field;
}

#define UNSIGNED uint8_t
#define SIGNED int8_t
#define NAMED(name) name##_8
#include "prove/sparse/sweep_kernel.h"

#define UNSIGNED uint16_t
#define SIGNED int16_t
#define NAMED(name) name##_16
#include "prove/sparse/sweep_kernel.h"

#define UNSIGNED uint32_t
#define SIGNED int32_t
#define NAMED(name) name##_32
#include "prove/sparse/sweep_kernel.h"

#define UNSIGNED uint64_t
#define SIGNED int64_t
#define NAMED(name) name##_64
#include "prove/sparse/sweep_kernel.h"

const table_kernel *table_kernel_for(int64_t weighted_degree)
{
    assert(weighted_degree <= INT64_MAX / 2);
    return weighted_degree <= INT8_MAX / 2    ? &kernel_8
           : weighted_degree <= INT16_MAX / 2 ? &kernel_16
           : weighted_degree <= INT32_MAX / 2 ? &kernel_32
                                              : &kernel_64;
}
