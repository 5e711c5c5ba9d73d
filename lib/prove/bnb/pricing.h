/* A quick bound on a partial point: a linear function above the objective, with the rows priced
 * into it by Lagrange multipliers. Any multipliers give a valid bound, and each call improves them.
 */
#ifndef BNB_PRICING_H
#define BNB_PRICING_H

#include "prove/bnb/partial.h"

typedef struct {
    double price, size;
} breakpoint;

typedef struct {
    double *multipliers; /* for each row; above 0 for its upper limit, and below for its lower */
    double *reduced;     /* for each free variable, what the bound gains with it on */
    breakpoint *points;
} pricing;

/* Free it even after a failure. */
bool pricing_init(pricing *prices, const constrained_model *m, error *err);
void pricing_free(pricing *prices);

/* Bounds what the free variables can add to p->value, rounding errors included. With variable i set
 * against the sign of reduced[i], it may be lowered by the size of that. */
double pricing_bound(pricing *prices, const partial *p);

#endif
