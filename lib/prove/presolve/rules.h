/* The rules that presolve() applies. Each makes its fixings through presolver_fix(). */
#ifndef PRESOLVE_RULES_H
#define PRESOLVE_RULES_H

#include "prove/presolve/network.h"
#include "prove/presolve/presolve.h"

typedef enum { KEEPS_ALL_OPTIMA, KEEPS_AN_OPTIMUM } persistency;

/* Does nothing if the vertex is fixed already. It is a cancellation point. */
bool presolver_fix(presolver *ps, int32_t vertex, spin value, fixing_rule rule, persistency kind,
                   error *err);

/* Leaves a maximum flow in the network, and lowers the presolver's bound. */
bool apply_roof_duality(presolver *ps, const remainder_graph *rest, network *net, error *err);

/* Needs the maximum flow of a remainder in which roof duality fixes nothing. It spends from
 * `work`, which counts arcs visited. */
bool apply_probing(presolver *ps, const remainder_graph *rest, network *net, int64_t *work,
                   error *err);

/* Fixes the remainder's vertex so that the literal is +1. */
static inline bool presolver_fix_literal(presolver *ps, const remainder_graph *rest, literal l,
                                         fixing_rule rule, persistency kind, error *err)
{
    return presolver_fix(ps, rest->original[literal_vertex(l)], literal_sign(l), rule, kind, err);
}

#endif
