/* Goals and the options of their searches, as a stream states them. */
#ifndef CHECK_STATED_GOAL_H
#define CHECK_STATED_GOAL_H

#include "study/check/audit.h"
#include "study/check/enumeration.h"

/* Goal records that follow one another with the same id. */
typedef struct {
    const record *records;
    goal_limits parts[MOST_GOAL_PARTS];
    size_t count;
    int64_t id;
    int64_t wanted, found; /* -1 if not stated */
} stated_goal;

/* Reads the goal that starts at this record, and fails if it makes no sense. */
bool goal_read(const problem *p, const record *first, stated_goal *g, error *err);

/* Whether the audit's solution k is feasible and meets all parts. */
bool goal_is_met_by(const audit *a, const stated_goal *g, size_t k);

/* Appends those solutions. */
bool goal_list_solutions(const audit *a, const stated_goal *g, point_list *list, error *err);

/* The part of a goal that a search of release 0.1.0 was sure to see. It allowed for the larger of
 * the tolerance and the error of its grid, not for both. */
goal_limits goal_sure_in_old_search(const problem *p, goal_limits part);

bool is_apart_from_all(const point_list *points, const uint64_t *x, int64_t distance);

/* The first record of the goals above a result that together want what it wanted, or NULL. */
const record *result_first_goal(const problem *p, const record *result);

typedef struct {
    const record *step; /* NULL if the record is not the work of qtabu-goal, or does not say so */
    bool old;           /* of release 0.1.0 */
    bool seeks_goal;
    bool expanded;             /* it searched the objective with penalties in it */
    int64_t count, distance;   /* -1 if not stated */
    double tolerance, stop_at; /* NaN if not given */
} search_options;

typedef bool (*search_check)(audit *a, const record *r, const search_options *options,
                             void *context, error *err);

/* Runs the check with the options of the search that wrote the record. qmerge 0.1.0 dropped each
 * step that stood anywhere above, so after it the check may pass with those of any of them. */
bool check_with_options(audit *a, const record *r, search_check check, void *context, error *err);

#endif
