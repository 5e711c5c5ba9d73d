/* The kernel of the constrained walk, for any CPU. */
#include "search/constrained/kernels.h"

#define PICK_MERIT pick_merit_portable
#include "search/constrained/kernels_table.h"
