/* Checks each scenario against its study, and keeps its outcome. */
#include "study/surface/study.h"

#include "core/base/memory.h"
#include "study/design/coefficients.h"
#include "study/design/match.h"

#include <inttypes.h>

static bool copy_form(const form *from, form *to, error *err)
{
    to->offset = from->offset;
    for (size_t k = 0; k < from->count; k++)
        if (!form_add(to, from->terms[k].i, from->terms[k].j, from->terms[k].value, err))
            return false;
    return true;
}

static bool copy_record(const record *from, record *to, error *err)
{
    if (from->line.data != NULL)
        *to = record_copy(text_span(&from->line), from->number);
    return text_check(&to->line, err);
}

static bool copy_records(const record_list *from, record_list *to, error *err)
{
    for (size_t k = 0; k < from->count; k++)
        if (!records_add(to, record_copy(text_span(&from->items[k].line), 0), err))
            return false;
    return true;
}

static bool copy_model(const problem *from, problem *to, error *err)
{
    *to = (problem){.name = memory_copy_text(from->name, err),
                    .n = from->n,
                    .domain = from->domain,
                    .origin = from->origin,
                    .line = from->line};
    bool ok = to->name != NULL && copy_record(&from->extra, &to->extra, err) &&
              copy_records(&from->variables, &to->variables, err);
    for (size_t k = 0; ok && k < from->objective_count; k++) {
        const objective *const o = &from->objectives[k];
        objective *const copy = problem_add_objective(to, o->name, o->sense, err);
        ok = copy != NULL && copy_form(&o->function, &copy->function, err) &&
             copy_record(&o->extra, &copy->extra, err);
    }
    for (size_t k = 0; ok && k < from->constraint_count; k++) {
        const constraint *const c = &from->constraints[k];
        constraint *const copy = problem_add_constraint(to, c->name, err);
        ok = copy != NULL && copy_form(&c->row, &copy->row, err) &&
             copy_record(&c->extra, &copy->extra, err);
        if (ok) {
            copy->lower = c->lower;
            copy->upper = c->upper;
        }
    }
    return ok;
}

static study *add_study(study_list *list, error *err)
{
    if (!RESERVE(list->items, list->capacity, list->count + 1, err))
        return NULL;
    list->items[list->count] = (study){.model_row = INT64_MAX};
    return &list->items[list->count++];
}

form *study_coefficients(const study *s)
{
    return box_form(&s->box, &s->model.objectives[0].function);
}

bool study_centre(study *s, error *err)
{
    box_centre(&s->box, study_coefficients(s));
    return box_expand(&s->box, &s->model.objectives[0].function, err);
}

const form *study_recover(const study *s, const problem *p, form *room, error *err)
{
    if (s->box.user == NULL)
        return &p->objectives[0].function;
    return copy_form(&p->objectives[0].function, room, err) && box_recover(&s->box, p, room, err)
               ? room
               : NULL;
}

bool study_open(study *s, const problem *p, const record *head, error *err)
{
    const span key = record_find(head, "study");
    s->kind = design_of(head);
    s->points.n = p->n;
    record_int(head, "rows", &s->rows);
    if (!NEW(s->key, key.length + 1, err) || !copy_model(p, &s->model, err) ||
        !box_open(&s->box, p, err) || !box_read(p, &s->box, err))
        return false;
    if (s->kind == DESIGN_WORST && !box_check_worst_case(&s->box, p, err))
        return false;
    if (!box_bind(&s->box, study_coefficients(s), err) || !study_centre(s, err))
        return false;
    if (key.length > 0)
        memcpy(s->key, key.text, key.length);
    return s->kind != DESIGN_ORTHOGONAL || s->rows == (int64_t)orthogonal_rows(s->box.count) ||
           FAIL_IN(p, head, err,
                   "the box records hold %zu ranges, which do not make a design of %" PRId64
                   " rows; keep all box records in every scenario",
                   s->box.count, s->rows);
}

static study *find_study(study_list *list, const problem *p, const record *scenario, error *err)
{
    const span key = record_find(scenario, "study");
    for (size_t k = list->count; k-- > 0;)
        if (list->items[k].key != NULL && span_is(key, list->items[k].key))
            return &list->items[k];
    study *const s = add_study(list, err);
    return s != NULL && study_open(s, p, scenario, err) ? s : NULL;
}

static bool is_level(const study *s, const outcome *o, size_t order, size_t factor, double value)
{
    const range *const r = &s->box.ranges[factor];
    if (s->kind == DESIGN_RANDOM)
        return value >= r->low && value <= r->high;
    const bool low = s->kind == DESIGN_ORTHOGONAL
                         ? orthogonal_is_low(order, (size_t)o->row, factor)
                         : range_is_on(r, points_at(&s->points, o->subject)) ==
                               (s->model.objectives[0].sense == SENSE_MAX);
    return value == (low ? r->low : r->high);
}

/* Whether the terms are those of the outcome's row. A term that is 0 may be left out. */
static bool has_row_terms(const study *s, const outcome *o, const form *f, double *levels)
{
    const form *const centre = study_coefficients(s);
    const size_t order = orthogonal_order(s->box.count);
    size_t factor = 0, at = 0;
    /* The offset comes first, as its range does. */
    for (size_t k = 0; k <= centre->count; k++) {
        const term t =
            k == 0 ? (term){OFFSET_INDEX, OFFSET_INDEX, centre->offset} : centre->terms[k - 1];
        double value = k == 0 ? f->offset : 0;
        if (at < f->count && f->terms[at].i == t.i && f->terms[at].j == t.j)
            value = f->terms[at++].value;
        const bool varies = factor < s->box.count && s->box.ranges[factor].i == t.i &&
                            s->box.ranges[factor].j == t.j;
        if (varies ? !is_level(s, o, order, factor, value) : value != t.value)
            return false;
        if (varies && levels != NULL)
            levels[factor] = range_level(&s->box.ranges[factor], value);
        factor += varies;
    }
    return at == f->count;
}

static bool check_terms(study *s, const problem *p, const record *scenario, outcome *o, error *err)
{
    double *levels = NULL;
    if (s->kind == DESIGN_RANDOM) {
        o->levels = s->level_count;
        s->level_count += s->box.count;
        if (!RESERVE(s->levels, s->level_capacity, s->level_count, err))
            return false;
        levels = s->levels + o->levels;
    }
    const constraint *odd = NULL;
    if (!match_constraints(p, NULL, &s->model, &odd, err))
        return false;
    form room = {0};
    const form *const f = study_recover(s, p, &room, err);
    const bool same = f != NULL && odd == NULL && has_row_terms(s, o, f, levels);
    form_free(&room);
    if (f == NULL)
        return false;
    return same ||
           FAIL_IN(p, scenario, err,
                   "this model is not row %" PRId64 " of its study: a step after qdesign has "
                   "changed it or the study's first scenario; edit the model before qdesign",
                   o->row + 1);
}

bool study_note_point(study *s, const uint64_t *x, size_t *position, error *err)
{
    return points_find(&s->points, x, position, err) &&
           (*position < s->points.count || points_add(&s->points, x, err));
}

static bool note_regret(study *s, const problem *p, const record *scenario, const verdict *v,
                        outcome *o, error *err)
{
    uint64_t *const x = scenario_point(scenario, "x", p->n, err);
    const bool ok = x != NULL && scenario_regret(p, scenario, v, &o->regret, err) &&
                    study_note_point(s, x, &o->subject, err);
    free(x);
    return ok;
}

/* The steps of the lowest row stand for all, so that the order of the input does not show. */
static bool note_history(study *s, const problem *p, int64_t row, error *err)
{
    if (row >= s->model_row)
        return true;
    s->model_row = row;
    records_free(&s->model.records);
    s->model.records = (record_list){0};
    if (!copy_records(&p->records, &s->model.records, err))
        return false;
    scenario_forget(&s->model);
    for (size_t k = 0; k < s->model.records.count; k++) {
        record *const r = &s->model.records.items[k];
        if (record_is_step_of(r, span_of("qdesign")))
            record_remove(r, "shard");
    }
    return true;
}

static bool note_proof(study *s, const problem *p, outcome *o, error *err)
{
    o->first_proof = s->proofs.count;
    for (size_t k = 0; k < p->records.count; k++) {
        const record *const r = &p->records.items[k];
        if (!record_is(r, "proof") && !record_is(r, "lemma"))
            continue;
        record copy = record_copy(text_span(&r->line), 0);
        if (record_is(r, "proof")) {
            record_remove(&copy, "row");
            record_put_int(&copy, "row", o->row + 1);
        }
        if (!records_add(&s->proofs, copy, err))
            return false;
    }
    o->end_proof = s->proofs.count;
    return true;
}

static bool add_outcome(study *s, const problem *p, const record *scenario, const verdict *v,
                        error *err)
{
    outcome o = {
        .choice = NO_POINT, .value = v->value, .proven = v->proven, .infeasible = v->infeasible};
    int64_t rows = 0;
    record_int(scenario, "row", &o.row);
    record_int(scenario, "rows", &rows);
    if (o.row < 1 || o.row > rows)
        return FAIL_IN(p, scenario, err, "the row must be from 1 to rows=%" PRId64, rows);
    o.row--;
    if (rows != s->rows || design_of(scenario) != s->kind || p->n != s->model.n ||
        p->objectives[0].sense != s->model.objectives[0].sense)
        return FAIL_IN(p, scenario, err,
                       "this scenario differs in design, size or sense from the first of study %s",
                       s->key);
    if (s->kind == DESIGN_WORST && !note_regret(s, p, scenario, v, &o, err))
        return false;
    if (s->kind == DESIGN_WORST && !note_proof(s, p, &o, err))
        return false;
    if (!check_terms(s, p, scenario, &o, err))
        return false;
    if (v->x != NULL && !study_note_point(s, v->x, &o.choice, err))
        return false;
    if (!note_history(s, p, o.row, err) || !RESERVE(s->outcomes, s->capacity, s->count + 1, err))
        return false;
    s->outcomes[s->count++] = o;
    return true;
}

static bool add_fitted(study_list *list, problem *p, error *err)
{
    if (records_last(&p->records, "study") == NULL)
        return FAIL_IN(p, NULL, err,
                       "%s is not a scenario; make scenarios with qdesign, and solve them",
                       p->name);
    study *const s = add_study(list, err);
    if (s == NULL)
        return false;
    s->model = *p;
    *p = (problem){0};
    return true;
}

bool studies_add(study_list *list, problem *p, error *err)
{
    if (records_last(&p->records, "scenario") == NULL)
        return add_fitted(list, p, err);
    verdict v;
    bool ok = scenario_verdict(p, &v, err);
    /* qmerge makes one problem of scenarios that happen to be equal. */
    for (size_t k = 0; ok && k < p->records.count; k++) {
        const record *const r = &p->records.items[k];
        if (record_is(r, "scenario")) {
            study *const s = find_study(list, p, r, err);
            ok = s != NULL && add_outcome(s, p, r, &v, err);
        }
    }
    free(v.x);
    return ok;
}

void study_free(study *s)
{
    problem_free(&s->model);
    box_free(&s->box);
    points_free(&s->points);
    free(s->key);
    free(s->outcomes);
    free(s->levels);
    records_free(&s->proofs);
}

void studies_free(study_list *list)
{
    for (size_t k = 0; k < list->count; k++)
        study_free(&list->items[k]);
    free(list->items);
    *list = (study_list){0};
}
