/* The search kernels in plain vector C, which any target compiles. */
#include "search/tabu/kernels.h"

#define VECTOR_BYTES 16
#define KERNEL_TABLE kernels_portable

#define SELECT(condition, a, b) (((a) & (condition)) | ((b) & ~(condition)))
#define MAXIMUM(bits, a, b) SELECT((a) > (b), a, b)
#define MINIMUM(bits, a, b) SELECT((a) < (b), a, b)
#define WIDEN(from, to, address)                                                                  \
    __extension__({                                                                               \
        int##from##_t __attribute__((vector_size(VECTOR_BYTES * (from) / (to)))) narrow_;         \
        __builtin_memcpy(&narrow_, address, sizeof narrow_);                                      \
        __builtin_convertvector(narrow_, int##to##_t __attribute__((vector_size(VECTOR_BYTES)))); \
    })

typedef uint64_t words __attribute__((vector_size(VECTOR_BYTES)));
#define ANY_LANE(mask) ((((words)(mask))[0] | ((words)(mask))[1]) != 0)
#define LANE_BITS(bits, mask)                                      \
    __extension__({                                                \
        uint64_t found_ = 0;                                       \
        for (int32_t k_ = 0; k_ < 8 * VECTOR_BYTES / (bits); k_++) \
            found_ |= (uint64_t)((mask)[k_] & 1) << k_;            \
        found_;                                                    \
    })

#include "search/tabu/kernels_table.h"
