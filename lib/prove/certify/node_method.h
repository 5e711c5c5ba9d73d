/* The node method that writes down a reason for all that it does. The tree's `prepared` must be a
 * certified_part, which stays the caller's, and each visit's `scripts` is a node_scripts or NULL.
 */
#ifndef CERTIFY_NODE_METHOD_H
#define CERTIFY_NODE_METHOD_H

#include "prove/bnb/method.h"

/* Of its functions, it has only examine() and release(). */
extern const node_method method_certified;

#endif
