/* The dual of the linear relaxation that holds each group's equation times each variable (level 1
 * of Sherali and Adams, or the local polytope). A message moves profit from a table to a label, and
 * block-coordinate steps on the messages lower the sum of the groups' best profits. It works in
 * single precision and only proposes: group_bound.h makes a bound of it. */
#ifndef SDP_GROUP_ASCENT_H
#define SDP_GROUP_ASCENT_H

#include "prove/sdp/groups.h"

typedef struct {
    const group_model *groups;
    float *messages;
    float *beliefs;  /* each label's profit with its messages */
    int32_t *live;   /* from each group's start: the labels that it may take, counted from 0 */
    int32_t *counts; /* of those, at least 1 for each group */
    int32_t total;   /* of the counts */
} group_dual;

/* With all labels live, and these messages or none. Free it even after a failure. */
bool group_dual_init(group_dual *d, const group_model *g, const float *messages, error *err);
void group_dual_free(group_dual *d);

/* Between two of one model. */
void group_dual_copy(group_dual *to, const group_dual *from);

static inline int32_t *live_labels(const group_dual *d, int32_t group)
{
    return d->live + d->groups->start[group];
}

/* Of the graph, for the label at this position among the live ones. */
static inline int32_t live_vertex(const group_dual *d, int32_t group, int32_t position)
{
    return d->groups->variables[d->groups->start[group] + live_labels(d, group)[position]] + 1;
}

/* The group's last live label takes that position. */
static inline void group_dual_remove(group_dual *d, int32_t group, int32_t position)
{
    live_labels(d, group)[position] = live_labels(d, group)[--d->counts[group]];
    d->total--;
}

/* The live label with the greatest belief. */
int32_t group_dual_favourite(const group_dual *d, int32_t group);

/* Updates each link once, and returns the estimate of the bound. */
double group_dual_sweep(group_dual *d);

/* Sweeps at most so often, until the estimate is below the target, a sweep takes
 * less than this fraction off its excess, or the work is cancelled. Returns the estimate. */
double group_dual_improve(group_dual *d, double target, int64_t sweeps, double least_gain);

/* Removes the labels whose beliefs lie more than this below the best of their groups. */
void group_dual_prune(group_dual *d, double room);

#endif
