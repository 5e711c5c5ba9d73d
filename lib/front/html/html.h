/* The report as one HTML file, with inline SVG and neither scripts nor outside resources. */
#ifndef HTML_HTML_H
#define HTML_HTML_H

#include "front/html/plots.h"

/* Starts zeroed, but for the first two. */
typedef struct {
    size_t top;      /* solutions to list */
    size_t sections; /* problems to report in full */
    run_table runs;
    text bodies;        /* of those problems, and in any case of the first; a NUL ends each */
    text leader;        /* that of the best run of a sweep, if it comes after those */
    text leader_choice; /* the best run's variables */
    curve curves[CHART_COLOURS]; /* of the first model's runs */
    size_t curve_runs[CHART_COLOURS], curve_count;
} html_report;

bool html_add(html_report *h, const problem *p, error *err);

/* Appends the page. At least one problem has been added. */
void html_finish(const html_report *h, text *out);

void html_free(html_report *h);

#endif
