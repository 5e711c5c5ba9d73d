/* Specialises the kernel templates for each width, and defines KERNEL_TABLE. The including file
 * defines VECTOR_BYTES and the operations that vector C lacks:
 *
 *   MAXIMUM(bits, a, b), MINIMUM(bits, a, b)   lane by lane
 *   WIDEN(from, to, address)                   loads narrow integers into a vector of wide ones
 *   LANE_BITS(bits, mask), ANY_LANE(mask)      the outcome of a comparison, as a scalar
 *
 * and, if it has masks of bits, these. The masks for vector v of the variables come from an array.
 *
 *   EQUAL_BITS(bits, a, b)
 *   NEGATE_WHERE(bits, array, v, a), REPLACE_WHERE(bits, array, v, a, replacement)
 */

#define ALWAYS_INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 16")
#define JOIN_NOW(a, b, c) a##b##c
#define JOIN(a, b, c) JOIN_NOW(a, b, c)
/* Lets a macro that pastes its arguments see their values. */
#define APPLY(operation, ...) operation(__VA_ARGS__)

ALWAYS_INLINE uint32_t noise_place(uint32_t salt)
{
    return salt >> (32 - NOISE_BITS);
}

#define ROW_BITS 8
#define FIELD_BITS 16
#include "search/tabu/kernels_walk.h"

#define ROW_BITS 8
#define FIELD_BITS 32
#include "search/tabu/kernels_walk.h"

#define ROW_BITS 16
#define FIELD_BITS 32
#include "search/tabu/kernels_walk.h"

#define ROW_BITS 64
#define FIELD_BITS 64
#include "search/tabu/kernels_walk.h"

#define FIELD_BITS 8
#include "search/tabu/kernels_replica.h"

#define FIELD_BITS 16
#include "search/tabu/kernels_replica.h"

#define FIELD_BITS 32
#include "search/tabu/kernels_replica.h"

#define GRAY_BITS 32
#include "search/tabu/kernels_gray.h"

#define GRAY_BITS 64
#include "search/tabu/kernels_gray.h"

#define WALK_KERNELS(w)                                                                   \
    {                                                                                     \
        add_row_##w, add_rows_##w, add_row_and_pick_##w, pick_best_##w, pick_nearest_##w, \
            next_accepted_##w, fields_within_##w, advance_##w                             \
    }

const kernel_table KERNEL_TABLE = {
    .walk = {WALK_KERNELS(8_16), WALK_KERNELS(8_32), WALK_KERNELS(16_32), WALK_KERNELS(64_64)},
    .replica = {{sweep_8, score_8}, {sweep_16, score_16}, {sweep_32, score_32}},
    .add_and_exceed = {add_and_exceed_32, add_and_exceed_64},
};
