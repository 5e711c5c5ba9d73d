/* The figures of a page. Each function appends those that its records call for, or nothing. */
#ifndef HTML_PLOTS_H
#define HTML_PLOTS_H

#include "front/html/chart.h"
#include "front/report/progress.h"
#include "front/report/run_table.h"

void plot_progress(text *out, const problem_view *v);
void plot_diversity(text *out, const problem_view *v);
void plot_margins(text *out, const problem_view *v);
bool plot_slack(text *out, const problem_view *v, error *err);
void plot_study(text *out, const problem_view *v);
void plot_sweep(text *out, const run_table *w);

/* Up to CHART_COLOURS curves of one model. It empties their names. */
void plot_curves(text *out, const curve *curves, text *names, size_t count);

#endif
