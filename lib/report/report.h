/* Summaries for people. */
#ifndef REPORT_REPORT_H
#define REPORT_REPORT_H

#include "model/problem.h"

/* Appends a summary for a terminal, with the `top` best solutions listed. */
bool report_terminal(const problem *p, size_t top, text *out, error *err);

#endif
