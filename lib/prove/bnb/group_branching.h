/* How a node of one-hot groups is divided: a group's labels are split into two sets of similar
 * ones, and a few such splits are tried out on the relaxation (strong branching). */
#ifndef BNB_GROUP_BRANCHING_H
#define BNB_GROUP_BRANCHING_H

#include "core/base/random.h"
#include "prove/sdp/group_ascent.h"

/* Below the root, a round has at most so many sweeps, and ends at one that gains less than this
 * fraction of the gap. Another round follows if its bound leaves less than this of the labels. */
enum { GROUP_SWEEPS = 30 };
#define GROUP_LEAST_GAIN 0.01
#define GROUP_SHRINKING 0.85

/* The estimate of a bound, and what it must fall below to close the node. */
typedef struct {
    double estimate, target;
} group_gap;

/* Of a group's live labels, the first `split` go to one child and the others to the second. */
typedef struct {
    int32_t group, split;
} group_split;

/* Reorders the live labels for it. Some group must have two. It can be cancelled. */
bool group_split_choose(group_dual *d, group_gap gap, group_split *chosen, error *err);

/* Sets `small` if random dives say that the whole tree has fewer nodes than this (Knuth's
 * estimate). It can be cancelled. */
bool group_tree_is_small(const group_dual *d, group_gap gap, double nodes, rng *random, bool *small,
                         error *err);

#endif
