/* How near the best solution comes to the limits of the constraints. */
#ifndef REPORT_SLACK_H
#define REPORT_SLACK_H

#include "front/report/view.h"

enum { MAX_SLACK_ROWS = 40 };

/* The first three are in the user's variables, and NaN where the encoding hides them. */
typedef struct {
    double activity, lower, upper;
    double slack;     /* to the nearer limit; negative if the constraint is broken */
    double tightness; /* the slack, as a share of the range of the activity */
    size_t position;
    const char *name; /* NULL for a constraint that was recovered from penalties */
} slack_row;

/* The constraints in their order or, if they do not all fit, the tightest. Left out are the rows of
 * an encoding, one-hot constraints that hold and show as choices, and recovered constraints that
 * are neither weighted nor of cardinality. */
typedef struct {
    slack_row rows[MAX_SLACK_ROWS + 1];
    size_t count, total, binding, broken;
} slack_table;

bool slack_measure(const problem_view *v, size_t most, slack_table *t, error *err);

void say_constraint(text *out, const slack_row *row);

#endif
