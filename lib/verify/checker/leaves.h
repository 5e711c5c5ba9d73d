/* The steps that bound a piece. Each reads what follows its word from the script, and fails with
 * the reason if that proves nothing. They can be cancelled (base/cancel.h). */
#ifndef CHECKER_LEAVES_H
#define CHECKER_LEAVES_H

#include "verify/checker/script.h"

enum { MOST_ENUMERATED_SPINS = 20, MOST_MATRIX_ORDER = 2500, MOST_SHIFT = 100 };

bool leaf_enumerate(const piece *p, span *script, wide *bound, error *err);
bool leaf_terms(const piece *p, span *script, wide *bound, error *err);
bool leaf_empty(const piece *p, span *script, wide *bound, error *err);
bool leaf_matrix(const piece *p, span *script, wide *bound, error *err);

/* No leaf: `out` has the Lagrangian as its objective, and no rows. */
bool step_relax(const piece *p, span *script, piece *out, error *err);

/* What the multipliers of a `terms` step say of each vertex. Starts zeroed. */
typedef struct {
    wide total;  /* a bound, times 2^shift */
    wide *gains; /* a vertex that is not at the sign of its gain takes that much off; free them */
    int32_t shift;
} reduced_costs;

bool read_reduced_costs(const piece *p, span *script, reduced_costs *costs, error *err);

/* A bound times 2^shift, rounded down to a number that the piece might take. */
bool round_bound(const piece *p, wide scaled, int32_t shift, wide *bound, error *err);

#endif
