/* Verifies what a problem's records claim, from the model alone. */
#ifndef CHECK_CHECK_H
#define CHECK_CHECK_H

#include "base/monitor.h"
#include "model/problem.h"

/* Fails at the first false claim, and names its line. */
bool check_problem(const problem *p, const monitor *watch, error *err);

#endif
