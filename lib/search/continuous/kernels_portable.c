/* The product of DCA, for any CPU. */
#include "search/continuous/kernels.h"

#define VECTOR_BYTES 16
#define MULTIPLY_BATCH multiply_batch_portable
#include "search/continuous/kernels_table.h"
