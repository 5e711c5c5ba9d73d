/* A whole proof in one lemma, for a part whose optimum the packing search has found. It is that
 * search again, with an inequality for each class of rivals at a leaf. */
#ifndef CERTIFY_PACKING_STEPS_H
#define CERTIFY_PACKING_STEPS_H

#include "prove/certify/part.h"

/* Leaves the script empty if it would be too long, or the time runs out. The caller frees it. */
bool write_packing_steps(const certified_part *part, const part_model *model, int64_t optimum,
                         const monitor *watch, text *script, error *err);

#endif
