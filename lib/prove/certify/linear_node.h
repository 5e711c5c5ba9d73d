/* The linear relaxation at a certified node. */
#ifndef CERTIFY_LINEAR_NODE_H
#define CERTIFY_LINEAR_NODE_H

#include "prove/bnb/branching.h"
#include "prove/certify/part.h"

/* Lowers the visit's bound. Unless that closes the node, it may replace the branch, fixes other
 * variables by their reduced costs, and sets the warm start. */
bool certify_linearly(certified_node *n, row_branch *branch, error *err);

#endif
