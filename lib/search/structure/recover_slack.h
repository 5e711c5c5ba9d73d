/* Slack bits: which variables of a row they are, and their best values. */
#ifndef STRUCTURE_RECOVER_SLACK_H
#define STRUCTURE_RECOVER_SLACK_H

#include "search/structure/recover_penalty.h"

/* A variable whose pairs all come from one square. Its linear term would come from that too, if the
 * row had this target. */
typedef struct {
    row_entry entry;
    double target;
} slack_candidate;

/* Moves to the front, smallest first, the candidates that agree on a target and whose sums fill the
 * widest range without a gap. Returns their number, which may be 0. */
int32_t choose_slack(slack_candidate *candidates, int32_t count);

/* The sums that a square's other entries may have, for its slack bits to reach the target. */
typedef struct {
    int64_t low, high;
} sum_range;

sum_range slack_allows(const penalty_list *list, const recovered_penalty *p);

/* Sets the square's slack bits in x so that it pays least. */
void slack_set_best(const penalty_list *list, const recovered_penalty *p, uint64_t *x);

#endif
