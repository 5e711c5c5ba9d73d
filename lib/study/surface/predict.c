#include "study/surface/predict.h"

#include "core/base/arithmetic.h"
#include "core/base/memory.h"
#include "prove/presolve/fix.h"
#include "study/design/coefficients.h"
#include "study/design/decimal.h"
#include "study/design/match.h"

#include <math.h>

/* An end of a range that was computed another way may differ by this share of its size. */
#define END_NOISE 1e-14

typedef struct {
    double value;
    size_t outside; /* coefficients, and one more if the constraints differ */
} estimate;

static bool read_effects(estimator *e, error *err)
{
    const problem *const p = e->model;
    if (!box_open(&e->box, p, err) || !box_read(p, &e->box, err) ||
        !NEW(e->coefficients, e->box.count, err))
        return false;
    size_t count = 0;
    bool matched = true;
    for (size_t k = 0; matched && k < p->records.count; k++) {
        const record *const r = &p->records.items[k];
        if (!record_is(r, "effect"))
            continue;
        int64_t i = OFFSET_INDEX, j = OFFSET_INDEX;
        record_int(r, "i", &i);
        record_int(r, "j", &j);
        matched =
            count < e->box.count && e->box.ranges[count].i == i && e->box.ranges[count].j == j;
        if (matched)
            record_number(r, "coefficient", &e->coefficients[count++]);
    }
    return (matched && count == e->box.count) ||
           FAIL_IN(p, NULL, err, "the effects of %s are not those of its box; fit it again",
                   p->name);
}

bool predictor_open(predictor *all, study_list *studies, error *err)
{
    if (!NEW(all->items, studies->count, err))
        return false;
    for (size_t k = 0; k < studies->count; k++) {
        problem *const p = &studies->items[k].model;
        records_remove(&p->records, "prediction");
        const record *const head = records_last(&p->records, "surface");
        if (head == NULL)
            continue;
        estimator *const e = &all->items[all->count++];
        e->model = p;
        record_number(head, "constant", &e->constant);
        record_number(head, "stderr", &e->standard_error);
        if (!read_effects(e, err))
            return false;
    }
    return all->count > 0 ||
           FAIL(err, "--predict needs a surface, and no study has one; solve the whole design");
}

/* `moved` lists the coefficients in which the model differs from the centre of the box. */
static estimate extrapolate(const estimator *e, const box *moved, form *f)
{
    estimate result = {.outside = moved->count};
    exact_sum sum = {e->constant, 0};
    for (size_t j = 0; j < e->box.count; j++) {
        const range *const r = &e->box.ranges[j];
        const double value = *range_slot(r, f), noise = END_NOISE * fmax(-r->low, r->high);
        sum_add(&sum, e->coefficients[j] * range_level(r, value));
        result.outside -= value != range_centre(r);
        result.outside += value < r->low - noise || value > r->high + noise;
    }
    /* Another offset moves every optimum alike, so the surface still holds. */
    const double shift = f->offset - box_form(&e->box, &e->model->objectives[0].function)->offset;
    if (e->box.count == 0 || e->box.ranges[0].i != OFFSET_INDEX) {
        sum_add(&sum, shift);
        result.outside -= shift != 0;
    }
    result.value = sum_total(sum);
    return result;
}

static bool estimate_with(estimator *e, const problem *p, const int32_t *map, estimate *result,
                          error *err)
{
    form *const centre = box_form(&e->box, &e->model->objectives[0].function);
    form f = {0};
    box moved = {0};
    const constraint *odd = NULL;
    bool ok = box_bind(&e->box, centre, err);
    if (ok)
        box_centre(&e->box, centre);
    ok = ok && match_form(&p->objectives[0].function, map, &f, err) &&
         box_recover(&e->box, p, &f, err);
    ok = ok && match_constraints(p, map, e->model, &odd, err) && box_bind(&e->box, &f, err) &&
         box_between(&f, centre, &moved, err);
    if (ok) {
        *result = extrapolate(e, &moved, &f);
        result->outside += odd != NULL;
    }
    form_free(&f);
    box_free(&moved);
    return ok;
}

double simple_bound(const form *f, sense goal)
{
    exact_sum sum = {f->offset, 0};
    for (size_t k = 0; k < f->count; k++)
        if ((double)goal * f->terms[k].value > 0)
            sum_add(&sum, f->terms[k].value);
    return sum_total(sum);
}

/* `states` has 1 or -1 for a variable that is fixed at 1 or 0. */
static bool reduce(const form *f, const int8_t *states, form *rest, error *err)
{
    exact_sum offset = {f->offset, 0};
    for (size_t k = 0; k < f->count; k++) {
        const term t = f->terms[k];
        const int32_t a = states[t.i], b = states[t.j];
        if (a > 0 && b > 0)
            sum_add(&offset, t.value);
        else if (a >= 0 && b >= 0 &&
                 !form_add(rest, a > 0 ? t.j : t.i, b > 0 ? t.i : t.j, t.value, err))
            return false;
    }
    rest->offset = sum_total(offset);
    return form_normalise(rest, err);
}

static bool put_bounds(record *r, const problem *p, error *err)
{
    const objective *const o = &p->objectives[0];
    const monitor unhurried = monitor_idle();
    fix_run run;
    form rest = {0};
    const bool ok = fix_run_open(p, 0, &unhurried, &run, err) &&
                    fix_run_apply(p, RULES_DOMINANCE, TIES_KEPT, &run, err) &&
                    reduce(&o->function, run.presolver.state + 1, &rest, err);
    record_put_number(r, "simple", simple_bound(&o->function, o->sense));
    record_put_number(r, "fixed", simple_bound(&rest, o->sense));
    form_free(&rest);
    fix_run_free(&run);
    return ok;
}

static bool add_prediction(estimator *e, const problem *p, int64_t number, estimate guess,
                           error *err)
{
    const double margin = STANDARD_ERRORS * e->standard_error;
    const double scale = fabs(e->constant) + fabs(guess.value) + margin;
    record r = record_start("prediction");
    record_put_int(&r, "model", number);
    record_put_text(&r, "name", p->name);
    record_put_number(&r, "estimate", decimal_round(guess.value, scale, PREDICTION_DIGITS));
    record_put_number(&r, "lower", decimal_round(guess.value - margin, scale, PREDICTION_DIGITS));
    record_put_number(&r, "upper", decimal_round(guess.value + margin, scale, PREDICTION_DIGITS));
    verdict v = {0};
    const bool ok =
        (isfinite(scale) ||
         FAIL_IN(p, NULL, err, "%s is too far from the box for an estimate", p->name)) &&
        put_bounds(&r, p, err) && scenario_verdict(p, &v, err);
    record_put_flag(&r, "inside", guess.outside == 0);
    if (v.x != NULL) {
        record_put_number(&r, "actual", decimal_round(v.value, 0, RESULT_DIGITS));
        record_put_flag(&r, "proven", v.proven);
    }
    free(v.x);
    e->predictions++;
    e->outside += guess.outside > 0;
    if (!ok)
        record_free(&r);
    return ok && records_add(&e->model->records, r, err);
}

bool predictor_add(predictor *all, const problem *p, error *err)
{
    estimator *chosen = NULL;
    estimate best = {0};
    for (size_t k = 0; k < all->count; k++) {
        /* If no study has the model's variables, the last mismatch is the message. */
        int32_t *const map = match_variables(p, all->items[k].model, err);
        if (map == NULL)
            continue;
        estimate guess;
        const bool ok = estimate_with(&all->items[k], p, map, &guess, err);
        free(map);
        if (!ok)
            return false;
        if (chosen == NULL || guess.outside < best.outside) {
            chosen = &all->items[k];
            best = guess;
        }
    }
    return chosen != NULL && add_prediction(chosen, p, ++all->models, best, err);
}

void predictor_warn(const predictor *all, notice_handler notice)
{
    for (size_t k = 0; k < all->count; k++) {
        const estimator *const e = &all->items[k];
        if (e->outside > 0)
            notice("%s: %zu of %zu models to predict %s outside the box, where the surface says "
                   "little; see inside=no",
                   e->model->name, e->outside, e->predictions, e->outside == 1 ? "lies" : "lie");
    }
}

void predictor_free(predictor *all)
{
    for (size_t k = 0; k < all->count; k++) {
        box_free(&all->items[k].box);
        free(all->items[k].coefficients);
    }
    free(all->items);
    *all = (predictor){0};
}
