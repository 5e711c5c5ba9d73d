/* The bound at a node from messages between one-hot groups, which start from the parent's. */
#ifndef BNB_BY_GROUPS_H
#define BNB_BY_GROUPS_H

#include "prove/bnb/branching.h"
#include "prove/sdp/groups.h"
#include "prove/sdp/products.h"

/* For a proof. Lowers the visit's bound to that of the terms with these multipliers, and ties the
 * variables whose other value that rules out, but for those of the branch. */
typedef bool (*take_terms)(subproblem *s, const product_list *products, const row_branch *kept,
                           error *err);

typedef struct {
    const group_model *groups;
    take_terms take;   /* or NULL */
    double most_nodes; /* a tree that seems to have more is not begun */
} group_plan;

/* As bound_linearly(). It sets no warm start if the tree is not worth beginning. */
bool bound_by_groups(subproblem *s, const group_plan *plan, row_branch *branch, error *err);

#endif
