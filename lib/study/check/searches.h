/* What a result says of the solutions that were wanted and found, and of its goals. */
#ifndef CHECK_SEARCHES_H
#define CHECK_SEARCHES_H

#include "study/check/audit.h"

#define UNVERIFIED_DROPPED "counts of solutions that a selection dropped"

/* The goal records must have been checked. */
bool check_searches(audit *a, error *err);

/* Each goal that a solution names must have a record. */
bool check_goal_names(audit *a, error *err);

#endif
