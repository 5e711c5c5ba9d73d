/* The records that hold an unfinished proof: forest, tree and node (formats/proofs.md). A tree
 * record vouches for the node records that carry its key, which is a checksum of them and of it. */
#ifndef MODEL_FRONTIER_RECORDS_H
#define MODEL_FRONTIER_RECORDS_H

#include "core/model/problem.h"

enum { KEY_LENGTH = 16 };

typedef struct {
    char text[KEY_LENGTH + 1];
} key_text;

key_text key_show(uint64_t hash);

/* Adds the tree record, and gives it and the node records from `first` on their key. */
bool tree_record_add(record_list *records, size_t first, record head, error *err);

/* A tree record and its node records. They are valid until the problem's records change. */
typedef struct {
    const record *head;
    const record **nodes;
    size_t node_count;
    bool sound; /* the checksum holds */
} stored_tree;

typedef struct {
    stored_tree *items; /* in the order of their keys, each key once */
    size_t count;
    const record **nodes;
    const record *stray; /* a node record that has no tree record, or NULL */
} stored_trees;

/* Free the list even after a failure. */
bool stored_trees_read(const problem *p, stored_trees *trees, error *err);
void stored_trees_free(stored_trees *trees);

/* Whether the checksum may have failed only because qmerge 0.1.0 dropped repeated nodes. */
bool stored_tree_was_thinned(const problem *p, const stored_tree *t);

/* Fails with the place of a tree that is not sound. */
bool stored_tree_refuse(const problem *p, const stored_tree *t, error *err);

/* Takes one "split/index" off the front of a tree's field "covers". False at its end. */
bool covers_next(span *covers, span *split, int64_t *index);

/* NULL if there is none with this key. */
const record *forest_record_find(const problem *p, span key);

/* Whether it is of one of the three kinds. */
bool record_holds_frontier(const record *r);
void frontier_records_remove(problem *p);

#endif
