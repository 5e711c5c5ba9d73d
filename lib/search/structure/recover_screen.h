/* Quick looks at a normalised form, which spare most models without penalties any further work. */
#ifndef STRUCTURE_RECOVER_SCREEN_H
#define STRUCTURE_RECOVER_SCREEN_H

#include "core/model/form.h"

/* False for a form that has terms of one scale and of random sign, and for the cut of a sparse
 * graph. */
bool may_hold_penalties(const form *f, int32_t n);

/* A stricter test: nearly every variable has a linear term on the scale of its largest pair, as the
 * expansion of a square gives it. */
bool looks_penalised(const form *f, int32_t n);

#endif
