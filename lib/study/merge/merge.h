/* Joins copies of one problem: those with the same variables, objectives and constraints, and not
 * of different studies. */
#ifndef MERGE_MERGE_H
#define MERGE_MERGE_H

#include "core/base/monitor.h"
#include "core/model/problem.h"

/* The copies of one problem so far. Only the first keeps its model. */
typedef struct {
    uint64_t fingerprint;
    uint64_t study; /* names its box and findings; 0 if it has neither */
    problem first;
    record_list *others;
    size_t other_count, other_capacity;
} merge_group;

/* Starts zeroed. The groups are in the order of their first copies. */
typedef struct {
    merge_group *groups;
    size_t count, capacity;
} merger;

/* Takes what it needs from the problem, which is left to be freed. */
bool merger_add(merger *m, problem *p, error *err);

/* Moves the other copies' records into group->first. */
bool merge_records(merge_group *group, error *err);

/* Adds the best bound and the result to a problem whose records have been merged. */
bool merge_conclude(problem *p, size_t copies, notice_handler notice, error *err);

void merger_free(merger *m);

#endif
