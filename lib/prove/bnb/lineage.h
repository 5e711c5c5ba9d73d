/* Which of a stream's trees to go on from. Merging can leave any number of them: early and late
 * ones, of the whole problem and of the shares of several splits, under different fixings. */
#ifndef BNB_LINEAGE_H
#define BNB_LINEAGE_H

#include "core/model/frontier_records.h"

/* A tree, once for each share that it covers. The whole problem is share 0 of an empty split. */
typedef struct {
    const stored_tree *tree;
    span forest, split;
    int64_t index;
    int64_t nodes; /* spent on it */
} tree_cover;

/* The covers of one forest record and one split, in the order of their shares. */
typedef struct {
    const tree_cover *covers;
    size_t count;
    int64_t size, present; /* the shares of the split, and those that have a tree */
    int64_t nodes;         /* spent on those */
    bool unfinished;       /* some of those have no tree without nodes */
} lineage;

/* Valid until the problem's records change. */
typedef struct {
    stored_trees trees;
    tree_cover *covers; /* by forest record, split and share */
    size_t cover_count, cover_capacity;
    lineage *items; /* the one to go on from first */
    size_t count;
} lineage_list;

/* Fails for a tree that has been damaged. Free the list even then. */
bool lineages_read(const problem *p, lineage_list *list, error *err);
void lineages_free(lineage_list *list);

#endif
