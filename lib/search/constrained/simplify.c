#include "search/constrained/simplify.h"

#include "core/base/bits.h"
#include "core/base/cancel.h"
#include "core/base/memory.h"

enum { FREE = -1, MOST_PASSES = 20 };

/* What writing a record costs, in the units of base/cancel.h. */
enum { RECORD_WORK = 64 };

/* Sets the variables that this row forces. Returns their number, or -1 if it cannot hold. */
static int32_t force_in_row(const whole_row *row, int8_t *value)
{
    int64_t least = 0, most = 0;
    for (int32_t k = 0; k < row->count; k++) {
        const row_entry e = row->entries[k];
        least += value[e.index] == FREE ? min64(e.a, 0) : value[e.index] * e.a;
        most += value[e.index] == FREE ? max64(e.a, 0) : value[e.index] * e.a;
    }
    if (least > row->high || most < row->low)
        return -1;
    int32_t forced = 0;
    for (int32_t k = 0; k < row->count; k++) {
        const row_entry e = row->entries[k];
        const bool cannot_rise = least + abs64(e.a) > row->high;
        if (value[e.index] == FREE && (cannot_rise || most - abs64(e.a) < row->low)) {
            value[e.index] = (int8_t)(cannot_rise != (e.a > 0));
            forced++;
        }
    }
    return forced;
}

/* `forced` is their number, or -1 if no point is feasible. */
static bool force_variables(const constrained_model *m, int8_t *value, int32_t *forced, error *err)
{
    memset(value, FREE, (size_t)m->base.n);
    *forced = 0;
    for (int32_t pass = 0, before = -1; pass < MOST_PASSES && before < *forced; pass++) {
        before = *forced;
        for (size_t r = 0; r < m->rows.count; r++) {
            if (!cancel_point((size_t)m->rows.items[r].count, err))
                return false;
            const int32_t more = force_in_row(&m->rows.items[r], value);
            *forced = more < 0 ? -1 : *forced + more;
            if (more < 0)
                return true;
        }
    }
    return true;
}

static bool copy_terms(const form *from, form *to, error *err)
{
    *to = (form){.offset = from->offset, .count = from->count, .capacity = from->count};
    if (!cancel_point(from->count, err) || !NEW(to->terms, from->count, err))
        return false;
    if (from->count > 0)
        memcpy(to->terms, from->terms, from->count * sizeof *to->terms);
    return true;
}

static bool copy_model(const constrained_model *m, problem *p, error *err)
{
    *p = (problem){.n = m->base.n};
    objective *const o = problem_add_objective(p, "", m->base.sign, err);
    if (o == NULL || !copy_terms(&m->base.function, &o->function, err))
        return false;
    for (size_t r = 0; r < m->rows.count; r++) {
        constraint *const c = problem_add_constraint(p, "", err);
        if (c == NULL || !copy_terms(&m->constraints[r].row, &c->row, err))
            return false;
        c->lower = m->constraints[r].lower;
        c->upper = m->constraints[r].upper;
    }
    return true;
}

/* With its bits held at 0, the equation becomes a range, and the slack's cost falls on the rest. */
static bool remove_slack(const constrained_model *m, const explicit_slack *slack, problem *p,
                         int8_t *value, error *err)
{
    const whole_row *const row = &m->rows.items[slack->row];
    form *const f = &p->objectives->function;
    for (int32_t k = 0; k < slack->count; k++)
        value[slack->bits[k].index] = 0;
    p->constraints[slack->row].lower = (double)(row->low - slack->most);
    p->constraints[slack->row].upper = (double)(row->low - slack->least);
    if (slack->bound_row >= 0)
        p->constraints[slack->bound_row].lower = p->constraints[slack->bound_row].upper = 0;
    f->offset += slack->cost * (double)row->low;
    for (int32_t k = 0; slack->cost != 0 && k < row->count; k++) {
        const row_entry e = row->entries[k];
        if (!form_add(f, e.index, e.index, -slack->cost * (double)e.a, err))
            return false;
    }
    return true;
}

static bool add_fixings(problem *p, const int8_t *value, error *err)
{
    for (int32_t i = 0; i < p->n; i++) {
        if (value[i] == FREE)
            continue;
        record r = record_start("fix");
        record_put_int(&r, "index", i);
        record_put_int(&r, "value", value[i]);
        record_put_text(&r, "holds", "every");
        if (!records_add(&p->records, r, err) || !cancel_point(RECORD_WORK, err))
            return false;
    }
    return true;
}

static bool build(simplified_model *s, int8_t *value, error *err)
{
    const constrained_model *const m = s->original;
    if (!copy_model(m, &s->stated, err))
        return false;
    for (int32_t k = 0; k < s->slacks.count; k++)
        if (!remove_slack(m, &s->slacks.items[k], &s->stated, value, err))
            return false;
    if (!form_normalise(&s->stated.objectives->function, err) ||
        !add_fixings(&s->stated, value, err) ||
        !constrained_build(&s->stated, 0, ALL_FIXINGS, &s->model, err))
        return false;
    s->is_smaller = s->model.impossible == NULL;
    return constrained_keep_integers(&s->model, m->integers, m->integer_count, err);
}

bool simplify(const constrained_model *original, simplified_model *s, error *err)
{
    int8_t *value = NULL;
    int32_t forced = 0;
    *s = (simplified_model){.original = original};
    bool ok = NEW(value, original->base.n, err) && force_variables(original, value, &forced, err) &&
              slacks_find(original, &s->slacks, err);
    if (ok && forced >= 0 && forced + s->slacks.count > 0)
        ok = build(s, value, err);
    free(value);
    return ok;
}

void simplified_free(simplified_model *s)
{
    constrained_free(&s->model);
    slacks_free(&s->slacks);
    problem_free(&s->stated);
}

static bool reduce(const void *context, const point_list *whole, point_list *smaller, error *err)
{
    const simplified_model *const s = context;
    return working_from_user(&s->model.base, whole, smaller, err);
}

static bool restore(const void *context, const point_list *smaller, point_list *whole, error *err)
{
    const simplified_model *const s = context;
    const size_t first = whole->count;
    if (!working_to_user(&s->model.base, smaller, whole, err))
        return false;
    for (size_t k = first; k < whole->count; k++)
        for (int32_t j = 0; j < s->slacks.count; j++)
            slack_fill(s->original, &s->slacks.items[j], points_at(whole, k));
    return true;
}

point_map simplified_map(const simplified_model *s)
{
    return (point_map){s, s->original->base.n, reduce, restore};
}
