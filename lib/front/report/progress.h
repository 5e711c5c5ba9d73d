/* The trace records of a problem, as one curve for each run of a solver. */
#ifndef REPORT_PROGRESS_H
#define REPORT_PROGRESS_H

#include "front/report/view.h"

/* A figure that a record lacks is NaN. */
typedef struct {
    double work, seconds, value, bound;
} curve_point;

enum { CURVE_POINTS = 200, CURVE_WORD = 48 };

/* A longer trace is thinned, and keeps its ends. Values and bounds are carried forward, to the
 * end of the run if its result says when that was. */
typedef struct {
    char by[CURVE_WORD], unit[CURVE_WORD];
    curve_point points[CURVE_POINTS + 1];
    size_t count;
    curve_point reached; /* where the value last changed */
    bool timed;          /* every point has seconds */
} curve;

/* Reads the run that starts at or after the record at `*position`, and moves that past it. False if
 * there is none. */
bool curve_next(const problem *p, size_t *position, curve *c);

#endif
