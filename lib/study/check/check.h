/* Verifies what a problem's records claim, from the model alone. */
#ifndef CHECK_CHECK_H
#define CHECK_CHECK_H

#include "core/base/monitor.h"
#include "study/check/unverified.h"

/* Fails at the first claim that the stream refutes, and names its line. */
bool check_problem(const problem *p, const monitor *watch, check_findings *findings, error *err);

/* Replaces the problem's unverified records by these findings. */
bool check_record_findings(problem *p, const check_findings *findings, error *err);

#endif
