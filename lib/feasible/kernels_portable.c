/* The kernel of the constrained walk, for any CPU. */
#include "feasible/kernels.h"

#define PICK_MERIT pick_merit_portable
#include "feasible/kernels_table.h"
