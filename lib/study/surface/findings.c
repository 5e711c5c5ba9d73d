#include "study/surface/findings.h"

#include "core/base/memory.h"
#include "core/model/solution.h"
#include "study/design/decimal.h"

#include <math.h>

/* The solutions let other tools take the candidates further, at the centre of the box. */
static bool add_solutions(problem *p, const point_list *points, error *err)
{
    point_list known = {.n = p->n};
    objective_values a = {0};
    bool ok = problem_evaluate(p, points, 1, &a, err);
    for (size_t k = 0; ok && k < points->count; k++)
        ok = solution_add(p, solution_start(p, &a, k, "qfit-surface"), points_at(points, k), &known,
                          err);
    free(a.values);
    points_free(&known);
    return ok;
}

static record robust_record(const candidate *c, size_t rank, size_t scenarios)
{
    record r = record_start("robust");
    record_put_int(&r, "rank", (int64_t)rank);
    record_put_int(&r, "scenarios", (int64_t)c->returned);
    record_put_number(&r, "share", (double)c->optimal / (double)scenarios);
    record_put_number(&r, "mean", c->mean);
    record_put_number(&r, "regret", c->regret);
    record_put_number(&r, "mean-regret", c->mean_regret);
    record_put_number(&r, "centre", c->centre);
    record_put_number(&r, "worst", c->worst);
    record_put_bits(&r, "x", c->x, c->n);
    return r;
}

static record frequency_record(const candidate_ranking *k, int32_t index, size_t scenarios)
{
    size_t on = 0;
    for (size_t c = 0; c < k->count; c++)
        on += bits_get(k->items[c].x, index) ? k->items[c].returned : 0;
    record r = record_start("frequency");
    record_put_int(&r, "index", index);
    record_put_int(&r, "scenarios", (int64_t)on);
    record_put_number(&r, "share", (double)on / (double)scenarios);
    return r;
}

bool findings_choices(study *s, const candidate_ranking *k, error *err)
{
    problem *const p = &s->model;
    point_list points = {.n = p->n};
    bool ok = true;
    for (size_t c = 0; ok && c < k->count; c++)
        ok = records_add(&p->records, robust_record(&k->items[c], c + 1, s->count), err) &&
             points_add(&points, k->items[c].x, err);
    ok = ok && add_solutions(p, &points, err);
    for (int32_t i = 0; ok && i < p->n; i++)
        ok = records_add(&p->records, frequency_record(k, i, s->count), err);
    points_free(&points);
    return ok;
}

static void put_result(record *r, const char *key, double value, const candidate_ranking *k)
{
    record_put_number(r, key, decimal_round(value, k->scale, RESULT_DIGITS));
}

static bool add_effects(study *s, const candidate_ranking *k, const surface *fit, error *err)
{
    record head = record_start("surface");
    put_result(&head, "constant", fit->constant, k);
    put_result(&head, "stderr", fit->standard_error, k);
    record_put_number(&head, "r2", decimal_round(fit->r_squared, 100, RESULT_DIGITS));
    bool ok = records_add(&s->model.records, head, err);
    for (size_t j = 0; ok && j < s->box.count; j++) {
        const range *const at = &s->box.ranges[j];
        record r = record_start("effect");
        if (at->i != OFFSET_INDEX) {
            record_put_int(&r, "i", at->i);
            record_put_int(&r, "j", at->j);
        }
        record_put_number(&r, "low", at->low);
        record_put_number(&r, "high", at->high);
        put_result(&r, "coefficient", fit->coefficients[j], k);
        ok = records_add(&s->model.records, r, err);
    }
    return ok;
}

bool findings_surface(study *s, const candidate_ranking *k, const surface *fit, error *err)
{
    size_t *ranks = NULL;
    bool ok = NEW(ranks, s->points.count, err) && (!fit->found || add_effects(s, k, fit, err));
    for (size_t c = 0; ok && c < k->count; c++)
        ranks[k->items[c].point] = c + 1;
    for (size_t at = 0; ok && at < s->count; at++) {
        const outcome *const o = &s->outcomes[at];
        record r = record_start("outcome");
        record_put_int(&r, "row", o->row + 1);
        record_put_number(&r, "value", decimal_round(k->optima[at], k->scales[at], RESULT_DIGITS));
        if (fit->found)
            put_result(&r, "fitted", fit->fitted[at], k);
        record_put_int(&r, "choice", (int64_t)ranks[o->choice]);
        record_put_flag(&r, "proven", o->proven);
        ok = records_add(&s->model.records, r, err);
    }
    free(ranks);
    return ok;
}

bool findings_regrets(study *s, error *err)
{
    problem *const p = &s->model;
    point_list points = {.n = p->n};
    bool ok = true;
    for (size_t at = 0; ok && at < s->count; at++) {
        const outcome *const o = &s->outcomes[at];
        record r = record_start("regret");
        record_put_int(&r, "row", o->row + 1);
        record_put_number(&r, "value", o->regret.least);
        record_put_flag(&r, "exact", o->regret.exact);
        if (!o->regret.exact && isfinite(o->regret.most))
            record_put_number(&r, "most", o->regret.most);
        record_put_number(&r, "own", decimal_round(o->regret.own, 0, RESULT_DIGITS));
        record_put_bits(&r, "x", points_at(&s->points, o->subject), p->n);
        if (o->regret.least > 0)
            record_put_bits(&r, "rival", points_at(&s->points, o->choice), p->n);
        ok = records_add(&p->records, r, err) &&
             points_add(&points, points_at(&s->points, o->subject), err);
        for (size_t k = o->first_proof; ok && k < o->end_proof; k++)
            ok = records_add(&p->records, record_copy(text_span(&s->proofs.items[k].line), 0), err);
    }
    ok = ok && add_solutions(p, &points, err);
    points_free(&points);
    return ok;
}
