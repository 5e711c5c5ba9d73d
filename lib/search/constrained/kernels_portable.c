/* The kernels of the constrained walks, for any CPU. */
#include "search/constrained/kernels.h"

#define ROW_KERNELS row_kernels_portable
#include "search/constrained/kernels_table.h"
