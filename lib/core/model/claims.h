/* What a problem's records claim about its optimum, less the claims that are suspect. */
#ifndef MODEL_CLAIMS_H
#define MODEL_CLAIMS_H

#include "core/model/rounding.h"

/* Each record may be NULL, and is valid until the problem's records change. */
typedef struct {
    objective_bound bound;    /* the tightest */
    const record *tightest;   /* its record */
    const record *optimal;    /* a bound or a result that shows the value to be optimal */
    const record *infeasible; /* a result that says so, if there is no value */
} optimum_claims;

typedef enum {
    CLAIMS_ALL,
    CLAIMS_OWN, /* only those that rest on the proofs of this kit's tools */
} claim_source;

/* `value` is the best of a feasible solution, or NaN. */
optimum_claims problem_claims(const problem *p, claim_source source, double value);

#endif
