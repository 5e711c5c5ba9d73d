/* The best solutions side by side, with a row for each choice in which they differ. */
#ifndef HTML_COMPARISON_H
#define HTML_COMPARISON_H

#include "front/report/view.h"

/* Appends nothing unless the report lists two solutions or more. */
void comparison_add(text *out, const problem_view *v);

#endif
