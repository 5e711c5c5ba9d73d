/* The semidefinite kernels in plain vector C, which any target compiles. */
#include "prove/sdp/kernels.h"

#define VECTOR_BYTES 16
#define KERNEL_TABLE sdp_kernels_portable

#define GREATER(a, b) ((floats)(((ints)(a) & ((a) > (b))) | ((ints)(b) & ~((a) > (b)))))
#define FIRST_LANE(mask) ((mask)[0] ? 0 : (mask)[1] ? 1 : (mask)[2] ? 2 : (mask)[3] ? 3 : -1)
#define FOLD(v, operation)                                           \
    ((v) = operation(v, ((floats){(v)[2], (v)[3], (v)[0], (v)[1]})), \
     (v) = operation(v, ((floats){(v)[1], (v)[0], (v)[3], (v)[2]})))

#include "prove/sdp/kernels_table.h"
