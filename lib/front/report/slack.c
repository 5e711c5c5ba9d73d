#include "front/report/slack.h"

#include "core/base/order.h"
#include "core/model/evaluate.h"
#include "front/report/sections.h"

#include <math.h>
#include <stdlib.h>

/* What the bases of the integers add to the user's sum, and have taken off its limits. NaN if they
 * may also be hidden in a product. */
static double base_of(const bit_encoding *e, const form *row, bool any_base)
{
    double base = 0;
    for (size_t k = 0; any_base && k < row->count; k++) {
        const term t = row->terms[k];
        const encoded_integer *const integer = encoding_integer(e, t.i);
        if (encoding_product(e, t.i) != NULL)
            return NAN;
        if (integer != NULL && integer->first == t.i)
            base += t.value * (double)integer->base;
    }
    return base;
}

static slack_row measure(const constraint *c, const uint64_t *x, double base)
{
    const double activity = form_value(&c->row, x);
    double slack = fmin(activity - c->lower, c->upper - activity), range = 0;
    if (slack < 0 ? constraint_holds(c, x) : slack <= form_sum_error(&c->row, x))
        slack = 0;
    for (size_t k = 0; k < c->row.count; k++)
        range += fabs(c->row.terms[k].value);
    return (slack_row){
        .activity = activity + base,
        .lower = c->lower + base,
        .upper = c->upper + base,
        .slack = slack,
        /* An equation that holds is always tight, and so tells the least. */
        .tightness =
            c->lower == c->upper && slack == 0 ? INFINITY : slack / (range > 0 ? range : 1),
        .name = c->name,
    };
}

static void offer(slack_table *t, size_t most, slack_row row)
{
    row.position = t->total++;
    t->binding += row.slack == 0;
    t->broken += row.slack < 0;
    size_t at = t->count;
    for (; at > 0 && row.tightness < t->rows[at - 1].tightness; at--)
        t->rows[at] = t->rows[at - 1];
    t->rows[at] = row;
    t->count += t->count < most;
}

static bool shows_as_choice(const problem_view *v, const constraint *c)
{
    bool shows = c->lower == c->upper && c->row.count > 0;
    for (size_t k = 0; shows && k < c->row.count; k++)
        shows = c->row.terms[k].value == c->upper && shape_groups_bit(&v->shape, c->row.terms[k].i);
    return shows;
}

static void offer_stated(const problem_view *v, size_t most, slack_table *t)
{
    const problem *const p = v->problem;
    const bool any_base = view_has_bases(v);
    for (size_t k = 0; k < p->constraint_count; k++) {
        const constraint *const c = &p->constraints[k];
        if (encoding_owns_row(&v->encoding, k))
            continue;
        const slack_row row =
            measure(c, view_point(v, 0), base_of(&v->encoding, &c->row, any_base));
        if (row.slack < 0 || !shows_as_choice(v, c))
            offer(t, most, row);
    }
}

static bool offer_recovered(const problem_view *v, size_t most, slack_table *t, error *err)
{
    const solution_shape *const s = &v->shape;
    point_list best = {0};
    const bool ok = view_best_in_shape(v, &best, err);
    for (size_t k = 0; ok && k < s->model->rows.count; k++)
        if (s->structure.kinds[k] == ROW_WEIGHTED || s->structure.kinds[k] == ROW_CARDINALITY)
            offer(t, most, measure(&s->model->constraints[k], points_at(&best, 0), 0));
    points_free(&best);
    return ok;
}

static int by_position(const void *left, const void *right)
{
    return ORDER(((const slack_row *)left)->position, ((const slack_row *)right)->position);
}

bool slack_measure(const problem_view *v, size_t most, slack_table *t, error *err)
{
    *t = (slack_table){0};
    most = most < MAX_SLACK_ROWS ? most : MAX_SLACK_ROWS;
    if (v->solutions.points.count == 0 || v->study != NULL)
        return true;
    offer_stated(v, most, t);
    if (v->shape.model == &v->shape.recovered.model && !offer_recovered(v, most, t, err))
        return false;
    if (t->count == t->total)
        qsort(t->rows, t->count, sizeof *t->rows, by_position);
    return true;
}

void say_constraint(text *out, const slack_row *row)
{
    if (row->name != NULL)
        say_text(out, span_of(row->name));
    else
        text_format(out, "recovered %zu", row->position + 1);
}

static void say_sides(text *out, const slack_row *row)
{
    if (isnan(row->activity)) {
        text_add(out, "-\t-");
        return;
    }
    text_format(out, "%.12g\t", row->activity);
    if (row->lower == row->upper)
        text_format(out, "= %.12g", row->upper);
    else if (isinf(row->lower))
        text_format(out, "<= %.12g", row->upper);
    else if (isinf(row->upper))
        text_format(out, ">= %.12g", row->lower);
    else
        text_format(out, "%.12g to %.12g", row->lower, row->upper);
}

bool section_slack(const problem_view *v, block_list *s, error *err)
{
    slack_table t;
    if (!slack_measure(v, 2 * v->limits.rows, &t, err))
        return false;
    if (t.count == 0)
        return true;
    /* A list that cannot be whole may as well be short. */
    if (t.count < t.total && t.count > v->limits.rows)
        t.count = v->limits.rows;
    text *out = blocks_add_fact(s, "Slack");
    say_count(out, t.total, v->shape.group_count > 0 ? "other constraint" : "constraint");
    text_format(out, ", %zu binding", t.binding);
    if (t.broken > 0)
        text_format(out, ", %zu broken", t.broken);
    if (t.count < t.total)
        text_format(out, "; the tightest %zu:", t.count);
    text_add(out, "\n");
    out = blocks_add_table(s, "nrrrn");
    text_add(out, "constraint\tactivity\tlimit\tslack\t\n");
    for (const slack_row *row = t.rows; row < t.rows + t.count; row++) {
        say_constraint(out, row);
        text_add(out, "\t");
        say_sides(out, row);
        text_format(out, "\t%.12g\t%s\n", row->slack,
                    row->slack < 0    ? "broken"
                    : row->slack == 0 ? "binding"
                                      : "");
    }
    return true;
}
