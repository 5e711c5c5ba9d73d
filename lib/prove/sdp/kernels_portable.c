/* The semidefinite kernels in plain vector C, which any target compiles. */
#include "prove/sdp/kernels.h"

#define VECTOR_BYTES 16
#define KERNEL_TABLE sdp_kernels_portable

#define GREATER(a, b) ((floats)(((ints)(a) & ((a) > (b))) | ((ints)(b) & ~((a) > (b)))))
#define ZIP_LOW(a, b) ((floats){(a)[0], (b)[0], (a)[1], (b)[1]})
#define ZIP_HIGH(a, b) ((floats){(a)[2], (b)[2], (a)[3], (b)[3]})
#define FOLD(v, operation)                                           \
    ((v) = operation(v, ((floats){(v)[2], (v)[3], (v)[0], (v)[1]})), \
     (v) = operation(v, ((floats){(v)[1], (v)[0], (v)[3], (v)[2]})))

#include "prove/sdp/kernels_table.h"
