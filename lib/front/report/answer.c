/* The title, the best value and its bound, the results and the steps; and the order of the rest. */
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

/* Appends every field but the two named, as "key=value". */
static void say_other_fields(text *out, const record *r, const char *first, const char *second)
{
    span rest = record_fields(r), key, value;
    while (record_next_field(&rest, &key, &value)) {
        if (!span_is(key, first) && !span_is(key, second)) {
            text_add(out, " ");
            say_text(out, key);
            text_add(out, "=");
            say_value(out, value);
        }
    }
    text_add(out, "\n");
}

/* The options of a tool's latest step above a result, where another of its steps has others. */
static void say_differences(text *out, const problem_view *v, const record *result, span tool)
{
    const record_list *const all = &v->problem->records;
    const record *step = result;
    while (step > all->items && !record_is_step_of(step, tool))
        step--;
    span rest = record_fields(step), key, value;
    while (record_is_step_of(step, tool) && record_next_field(&rest, &key, &value)) {
        text name = {0};
        say_text(&name, key);
        out->failed |= name.failed;
        bool differs = false;
        for (size_t k = 0; !differs && k < all->count; k++)
            differs = record_is_step_of(&all->items[k], tool) &&
                      !span_equal(record_find(&all->items[k], text_span(&name).text), value);
        if (differs) {
            text_format(out, " %s=", text_span(&name).text);
            say_value(out, value);
        }
        text_free(&name);
    }
}

static void add_result(const problem_view *v, const record *r, block_list *s)
{
    text *out = blocks_add_fact(s, "Result");
    say_field(out, r, "status");
    say_if_present(out, " by ", r, "by");
    /* After a merge, this tells the runs of a sweep apart. */
    if (!record_has(r, "by", "qmerge")) {
        say_differences(out, v, r, span_of("qreduce-slack"));
        say_differences(out, v, r, record_find(r, "by"));
    }
    text_add(out, ":");
    say_other_fields(out, r, "status", "by");
    const double before = number_in(r, "rounded"), after = number_in(r, "value");
    if (isnan(before) || isnan(after))
        return;
    out = blocks_add_fact(s, "Descent");
    text_format(out, "%s after rounding, %s after the final descent\n", SHOW(before), SHOW(after));
}

static void add_results(const problem_view *v, block_list *s)
{
    const record_list *const all = &v->problem->records;
    const size_t most = 4 * v->limits.rows;
    /* The last results sum the others up, so a long list loses its head. */
    size_t results = records_count(all, "result"), goals = 0;
    if (results > most)
        text_format(blocks_add_fact(s, "Results"), "%zu, of which the last %zu:\n", results, most);
    for (size_t k = 0; k < all->count; k++) {
        const record *const r = &all->items[k];
        if (record_is(r, "result") && results-- <= most)
            add_result(v, r, s);
        else if (record_is(r, "goal") && goals++ < 4 * most)
            section_goal(v, r, s);
    }
    if (goals > 4 * most)
        text_format(blocks_add_fact(s, ""), "and %zu more goals\n", goals - 4 * most);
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
        section_decision(v, s);
        section_check(v, s);
        return true;
    }
    if (!section_scenario(v, s, err))
        return false;
    add_value(v, s);
    add_bound(v, s);
    section_check(v, s);
    add_results(v, s);
    section_restarts(v, s);
    if (!section_structure(v, s, err))
        return false;
    section_chosen(v, s);
    return true;
}

void report_details(const problem_view *v, block_list *s)
{
    if (v->study != NULL) {
        section_choices(v, s);
        section_regrets(v, s);
        section_surface(v, s);
        section_predictions(v, s);
        add_results(v, s);
    } else {
        section_solutions(v, s);
        section_penalties(v, s);
    }
    section_progress(v, s);
    section_fixings(v, s);
    section_diversity(v, s);
}

void report_steps(const problem_view *v, block_list *s)
{
    size_t count = 0;
    text *out = NULL;
    for (const record *r = NULL; (r = view_next(v, "step", r)) != NULL; count++) {
        out = out != NULL ? out : blocks_add_fact(s, "Steps");
        if (count < 4 * v->limits.rows) {
            say_field(out, r, "tool");
            say_other_fields(out, r, "tool", "version");
        }
    }
    if (count > 4 * v->limits.rows)
        text_format(out, "and %zu more\n", count - 4 * v->limits.rows);
}
