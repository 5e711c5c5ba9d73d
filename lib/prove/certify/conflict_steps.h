/* Turns rows that are all conflicts into penalties, by a `relax` step, so that elimination applies.
 */
#ifndef CERTIFY_CONFLICT_STEPS_H
#define CERTIFY_CONFLICT_STEPS_H

#include "prove/certify/part.h"

/* If the part is of that kind and sparse, it appends the step and fills the graph, whose optima are
 * the part's. Free the graph even after a failure. It can be cancelled. */
bool relax_conflicts(const certified_part *part, const part_model *model, text *script,
                     spin_graph *relaxed, error *err);

#endif
