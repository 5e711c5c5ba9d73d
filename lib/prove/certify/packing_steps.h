/* A whole proof in one lemma, for a part whose optimum the packing search has found: it branches on
 * the most profitable variable until the terms alone cannot beat that optimum. */
#ifndef CERTIFY_PACKING_STEPS_H
#define CERTIFY_PACKING_STEPS_H

#include "core/base/monitor.h"
#include "prove/certify/derivation.h"

/* Leaves the script empty if it would take too long. The caller frees it. */
bool write_packing_steps(const piece *p, int64_t optimum, const monitor *watch, text *script,
                         error *err);

#endif
