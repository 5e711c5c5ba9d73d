/* The reasons for which a literal is 1 at every feasible point that has the present fixings. Each
 * is true if it holds, and leaves the fixings as they were. */
#ifndef FIXINGS_ROW_REASONS_H
#define FIXINGS_ROW_REASONS_H

#include "verify/fixings/model.h"

/* The constraint cannot hold without it. */
bool reason_propagation(const fixing_model *f, int32_t l, int32_t constraint_index);

/* Without it, propagation breaks a row from either sign of the probe, which is a vertex. */
bool reason_row_probing(fixing_model *f, int32_t l, int32_t probe);

/* Without it, propagation breaks a row from each variable that could satisfy the constraint. */
bool reason_group(fixing_model *f, int32_t l, int32_t constraint_index);

#endif
