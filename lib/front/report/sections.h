/* The sections of a problem's report. Each adds nothing if the problem lacks its records. */
#ifndef REPORT_SECTIONS_H
#define REPORT_SECTIONS_H

#include "core/model/suspect.h"
#include "front/report/view.h"
#include "study/design/scenario.h"

/* The name, with the row of a scenario. */
void say_name(text *out, const problem *p);

/* The sense and the sizes. */
void say_model(text *out, const problem_view *v);

/* In a report's order: what was found, the evidence beside it, and how it was computed. Between the
 * first two stand the solutions and the slack, which a page lays out in its own way. */
bool report_answer(const problem_view *v, block_list *s, error *err);
bool report_details(const problem_view *v, block_list *s, error *err);
void report_method(const problem_view *v, block_list *s);

bool section_structure(const problem_view *v, block_list *s, error *err);
void section_results(const problem_view *v, block_list *s);
void section_steps(const problem_view *v, block_list *s);

/* Whether no second restart of a search has confirmed the best value. */
bool best_was_found_once(const problem_view *v);
void section_restarts(const problem_view *v, block_list *s);

void section_groups(const problem_view *v, const uint64_t *x, block_list *s);
void section_chosen(const problem_view *v, block_list *s);
bool section_slack(const problem_view *v, block_list *s, error *err);
void section_solutions(const problem_view *v, block_list *s);
void section_penalties(const problem_view *v, block_list *s);
void section_fixings(const problem_view *v, block_list *s);
void section_goals(const problem_view *v, block_list *s);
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

/* From the weakest up. */
typedef enum {
    CLAIM_ON_TRUST, /* it may rest on another program's bound, result or fixing */
    CLAIM_PROVEN,   /* by a tool of this kit */
    CLAIM_VERIFIED, /* by qcheck */
} claim_support;

/* For a bound or a result of the problem. */
claim_support support_of_claim(const problem_view *v, const record *claim);

/* A warning for each fault of an earlier release that was found. */
void section_faults(const bool found[FAULT_COUNT], block_list *s);

/* Of a study. */
bool section_decision(const problem_view *v, block_list *s, error *err);
void section_choices(const problem_view *v, block_list *s);
void section_surface(const problem_view *v, block_list *s);
void section_predictions(const problem_view *v, block_list *s);

/* Of a study of worst cases, and of a single scenario. */
void section_least_regret(const problem_view *v, block_list *s);
void section_regrets(const problem_view *v, block_list *s);
bool section_scenario(const problem_view *v, block_list *s, error *err);

/* That of the problem's first worst-case scenario. It stays as it is if there is none, or if that
 * is not solved. */
bool worst_case_regret(const problem_view *v, regret *loss, error *err);

/* Takes the next count off the histogram of a diversity record. */
double histogram_take(span *bins);

#endif
