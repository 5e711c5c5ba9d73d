/* The course of a solver's work, for plots of value and bound against work or time. */
#ifndef MODEL_TRACE_H
#define MODEL_TRACE_H

#include "core/base/monitor.h"
#include "core/model/working.h"

typedef struct {
    int64_t work;
    double clock;
    double value, bound; /* NaN for none */
} trace_mark;

/* Starts as {.points.n = n}. It has a point for every mark, or for none. Marks that follow one
 * another closely are thinned out, so that it stays short. */
typedef struct {
    trace_mark *marks;
    size_t count, capacity;
    point_list points;
    bool failed;
    error err;
} trace;

/* Both do nothing for a trace that is NULL. The first notes the best point so far. */
void trace_note(trace *t, int64_t work, const uint64_t *x);
void trace_note_values(trace *t, int64_t work, double value, double bound);

/* Appends the marks and points of a later part of the work. */
void trace_join(trace *t, const trace *later);

typedef struct {
    const char *by, *unit;
    const working_model *model; /* of the points, if there are any */
    const monitor *timed;       /* NULL to leave the clock out */
} trace_label;

/* Adds the records. A point counts with the user's value, if it is feasible and an improvement. */
bool trace_add(problem *p, trace *t, const trace_label *label, error *err);

void trace_free(trace *t);

#endif
