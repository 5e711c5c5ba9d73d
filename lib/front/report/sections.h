/* The sections of a problem's report. Each adds nothing if the problem lacks its records. */
#ifndef REPORT_SECTIONS_H
#define REPORT_SECTIONS_H

#include "core/model/suspect.h"
#include "front/report/view.h"

/* The name, with the row of a scenario. */
void say_name(text *out, const problem *p);

/* The sense and the sizes. */
void say_model(text *out, const problem_view *v);

/* What a reader wants first, and the evidence. Together they are all but the steps. */
bool report_answer(const problem_view *v, block_list *s, error *err);
void report_details(const problem_view *v, block_list *s);
void report_steps(const problem_view *v, block_list *s);

bool section_structure(const problem_view *v, block_list *s, error *err);
void section_restarts(const problem_view *v, block_list *s);
void section_chosen(const problem_view *v, block_list *s);
void section_solutions(const problem_view *v, block_list *s);
void section_penalties(const problem_view *v, block_list *s);
void section_fixings(const problem_view *v, block_list *s);
void section_goal(const problem_view *v, const record *goal, block_list *s);
void section_diversity(const problem_view *v, block_list *s);
void section_progress(const problem_view *v, block_list *s);

typedef enum {
    CHECK_NEEDLESS, /* the problem has no claim */
    CHECK_MISSING,  /* qcheck has not run since the last one */
    CHECK_PARTIAL,
    CHECK_COMPLETE,
} check_state;

check_state problem_check_state(const problem *p);
void section_check(const problem_view *v, block_list *s);

/* A warning for each fault of an earlier release that was found. */
void section_faults(const bool found[FAULT_COUNT], block_list *s);

/* Of a study. */
void section_decision(const problem_view *v, block_list *s);
void section_choices(const problem_view *v, block_list *s);
void section_surface(const problem_view *v, block_list *s);
void section_predictions(const problem_view *v, block_list *s);

/* Of a study of worst cases, and of a single scenario. */
void section_least_regret(const problem_view *v, block_list *s);
void section_regrets(const problem_view *v, block_list *s);
bool section_scenario(const problem_view *v, block_list *s, error *err);

/* Takes the next count off the histogram of a diversity record. */
double histogram_take(span *bins);

#endif
