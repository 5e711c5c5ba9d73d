/* A certified node with rows. The plain method does the work, with steps that write it down. */
#ifndef CERTIFY_ROWS_NODE_H
#define CERTIFY_ROWS_NODE_H

#include "prove/certify/part.h"

/* As a node method's examine(), for a node whose derivation is open. */
bool certify_with_rows(certified_node *n, relaxation *r, error *err);

#endif
