/* Dominance, roof duality and probing, as a `search` step. */
#ifndef CERTIFY_PRESOLVE_STEPS_H
#define CERTIFY_PRESOLVE_STEPS_H

#include "core/base/monitor.h"
#include "prove/certify/derivation.h"

/* The piece must have no row that a point can break. It can be cancelled. */
bool derivation_presolve(derivation *d, const monitor *watch, error *err);

#endif
