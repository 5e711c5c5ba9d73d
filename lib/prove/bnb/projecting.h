/* The bound at a node as Chalkis, Kleinert and Sofranac have it: a few iterations of the plane
 * projection from the parent's shift, and a branch on the first free variable. Like them, we solve
 * a node that has no parent by another method. */
#ifndef BNB_PROJECTING_H
#define BNB_PROJECTING_H

#include "prove/bnb/subproblem.h"

/* It promises what bound_with_cuts() does. */
bool bound_with_plane(subproblem *s, error *err);

#endif
