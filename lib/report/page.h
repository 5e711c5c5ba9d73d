/* The pieces that the sections of the terminal report are made of. */
#ifndef REPORT_PAGE_H
#define REPORT_PAGE_H

#include "model/solution.h"

/* Starts a line with its label, which may be empty, in the left column. */
void page_label(text *out, const char *label);

/* These append text from the stream, with nothing in it that could control a terminal. */
void page_text(text *out, span words);
void page_value(text *out, span encoded);
void page_field(text *out, const record *r, const char *key);

/* "1 variable", "2 variables". */
void page_count(text *out, size_t count, const char *noun);

bool page_solutions(const problem *p, const solution_list *list, size_t top, text *out, error *err);
void page_fixings(const problem *p, text *out);
void page_goal(const problem *p, const record *goal, text *out);
void page_diversity(const record *r, text *out);

#endif
