/* The sentences that a report opens with. They say no more than the stream supports. */
#ifndef REPORT_OPENING_H
#define REPORT_OPENING_H

#include "front/report/run_table.h"

/* Starts zeroed. Each is one line of plain text, without its newline. */
typedef struct {
    text answer; /* what was found, and whether it is proven and checked */
    text next;   /* what else to know, and what to try; may be empty */
} opening;

bool opening_of_problem(const problem_view *v, opening *o, error *err);
void opening_of_runs(const run_table *w, opening *o);

#endif
