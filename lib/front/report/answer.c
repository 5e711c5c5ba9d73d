/* The title, the best value and its bound; and the order of the rest. */
#include "front/report/sections.h"

#include "core/base/number.h"

#include <math.h>

void say_name(text *out, const problem *p)
{
    const record *const scenario = records_last(&p->records, "scenario");
    say_text(out, span_of(p->name));
    if (scenario != NULL)
        text_format(out, ", scenario %zu of %zu", count_in(scenario, "row"),
                    count_in(scenario, "rows"));
}

static void say_encoded_model(text *out, const problem *p, const bit_encoding *e)
{
    size_t rows = 0;
    for (size_t k = 0; k < p->constraint_count; k++)
        rows += !encoding_owns_row(e, k);
    say_count(out, (size_t)encoding_count_variables(e),
              p->domain == DOMAIN_SPIN ? "spin" : "variable");
    if (e->integer_count > 0)
        text_format(out, " (%d integer)", e->integer_count);
    if (rows > 0) {
        text_add(out, ", ");
        say_count(out, rows, "constraint");
    }
    text_add(out, ", encoded in ");
    say_count(out, (size_t)p->n, "bit");
}

void say_model(text *out, const problem_view *v)
{
    const problem *const p = v->problem;
    text_add(out, p->objectives[0].sense == SENSE_MAX ? "maximise, " : "minimise, ");
    if (!encoding_is_plain(&v->encoding)) {
        say_encoded_model(out, p, &v->encoding);
        return;
    }
    say_count(out, (size_t)p->n, p->domain == DOMAIN_SPIN ? "spin" : "variable");
    text_add(out, ", ");
    say_count(out, p->objectives[0].function.count, "term");
    if (p->constraint_count > 0) {
        text_add(out, ", ");
        say_count(out, p->constraint_count, "constraint");
    }
}

static void add_objectives(const problem *p, block_list *s)
{
    if (p->objective_count == 1)
        return;
    text *const out = blocks_add_fact(s, "Objectives");
    for (size_t k = 0; k < p->objective_count; k++) {
        say_text(out, span_of(p->objectives[k].name));
        text_add(out, k + 1 < p->objective_count ? ", " : "\n");
    }
}

static void add_value(const problem_view *v, block_list *s)
{
    text *const out = blocks_add_fact(s, "Best value");
    if (v->feasible > 0) {
        text_add(out, SHOW(v->value));
    } else if (v->infeasible != NULL) {
        text_add(out, "none: the problem is infeasible");
        say_if_present(out, "; nothing can meet the constraint ", v->infeasible, "constraint");
    } else if (v->solutions.points.count > 0) {
        text_add(out, "none: no solution is feasible, though one may exist");
    } else {
        text_add(out, "none: the stream has no solution");
    }
    text_add(out, "\n");
}

static void add_bound(const problem_view *v, block_list *s)
{
    if (v->tightest == NULL)
        return;
    text *const out = blocks_add_fact(s, "Bound");
    text_add(out, SHOW(v->bound));
    say_if_present(out, " by ", v->tightest, "by");
    if (!isnan(v->value))
        text_format(out, ", gap %.6g", fabs(v->bound - v->value));
    if (!isnan(v->value) && v->value != 0)
        text_format(out, " (%.3g%%)", 100 * fabs((v->bound - v->value) / v->value));
    text_add(out, "\n");
}

bool report_answer(const problem_view *v, block_list *s, error *err)
{
    bool faults[FAULT_COUNT] = {false};
    suspects_find(v->problem, faults);
    section_faults(faults, s);
    if (problem_inexactness(v->problem) > 0)
        text_format(
            blocks_add_warning(s),
            "the model was read with --inexact, so values, bounds and optima hold to within %s\n",
            SHOW(problem_inexactness(v->problem)));
    add_objectives(v->problem, s);
    if (v->study != NULL) {
        section_least_regret(v, s);
        if (!section_decision(v, s, err))
            return false;
        section_check(v, s);
        return true;
    }
    if (!section_scenario(v, s, err))
        return false;
    add_value(v, s);
    add_bound(v, s);
    section_check(v, s);
    section_goals(v, s);
    section_chosen(v, s);
    return true;
}

bool report_details(const problem_view *v, block_list *s, error *err)
{
    if (v->study == NULL && !section_structure(v, s, err))
        return false;
    if (v->study != NULL) {
        section_choices(v, s);
        section_regrets(v, s);
        section_surface(v, s);
        section_predictions(v, s);
        section_goals(v, s);
    } else {
        section_penalties(v, s);
    }
    section_fixings(v, s);
    section_diversity(v, s);
    return true;
}

void report_method(const problem_view *v, block_list *s)
{
    section_results(v, s);
    section_restarts(v, s);
    section_progress(v, s);
    section_steps(v, s);
}
