/* The report as text for a terminal. */
#ifndef REPORT_TERMINAL_H
#define REPORT_TERMINAL_H

#include "front/report/run_table.h"

/* Starts zeroed, but for the first three. */
typedef struct {
    size_t top;      /* solutions to list */
    size_t sections; /* problems to report in full */
    size_t columns;  /* at which to wrap lines, or 0 */
    run_table runs;
} terminal_report;

bool terminal_add(terminal_report *t, const problem *p, text *out, error *err);

/* Ends with the problems side by side, if they are a sweep or many. */
void terminal_finish(const terminal_report *t, text *out);

void terminal_free(terminal_report *t);

#endif
