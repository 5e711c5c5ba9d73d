/* Stored claims that a fault of release 0.1.0 may have made false (docs/upgrading.md). */
#ifndef MODEL_SUSPECT_H
#define MODEL_SUSPECT_H

#include "core/model/problem.h"

typedef enum {
    FAULT_NONE,
    FAULT_CONSTRAINED_BOUND, /* qbnb left a constant out of the bound of a large model with rows */
    FAULT_HIDDEN_GAP,        /* a real gap passed for the rounding of a huge term */
    FAULT_GOAL_TOLERANCE,    /* a goal or --stop-at was met within a tolerance that was too wide */
    FAULT_ROUNDED_PENALTY,   /* enough=yes overlooked the rounding of the row or its expansion */
    FAULT_RANGE_SLACK,       /* the slack variable of a range was called a constant */
    FAULT_STUDY_GAP,         /* in a study, a real gap passed for the rounding of a huge term */
    FAULT_MERGED_STUDIES,    /* qmerge made one problem of two studies */
    FAULT_COUNT,
} release_fault;

/* Says what may be wrong and what to run again, as a sentence without its full stop. */
const char *fault_warning(release_fault fault);

/* Whether the record is a step of that release. */
bool step_is_old(const record *r);

/* Whether the problem has such a step of this tool. */
bool problem_has_old_step(const problem *p, const char *tool);

/* Starts as {.problem = p}. It follows the steps, since a record is the work of the latest step of
 * its tool above it. */
typedef struct {
    const problem *problem;
    uint32_t old_tools;   /* a bit for each tool whose latest step is of that release */
    bool old_tree;        /* qbnb of that release has run */
    const record *search; /* the latest step of qtabu-goal */
    bool surveyed;        /* for the next */
    uint32_t ever_old;    /* a bit for each tool with a step of that release anywhere */
} suspect_scan;

/* Call it for each of the problem's records in turn. */
release_fault suspect_next(suspect_scan *scan, const record *r);

/* Whether the latest step of this tool so far is of that release. */
bool suspect_tool_is_old(const suspect_scan *scan, const char *tool);

/* Sets found[f] for each fault that may have touched a record. */
void suspects_find(const problem *p, bool found[FAULT_COUNT]);

/* Removes the suspect bounds, results and open nodes, so that no new proof rests on them. */
void suspects_withdraw(problem *p, notice_handler notice);

#endif
