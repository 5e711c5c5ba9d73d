#include "penalty/reduce.h"

#include "base/memory.h"
#include "base/number.h"
#include "model/penalty.h"
#include "model/result.h"
#include "penalty/weights.h"

#include <inttypes.h>
#include <math.h>

#define TOOL "qreduce-slack"

/* With fewer steps of rho than this in a row's range, the nearest activity that pays nothing can be
 * over a tenth of the range from the best one. */
enum { LEAST_SLACK_STEPS = 5 };

typedef struct {
    problem *problem;
    const reduce_request *request;
    row_list rows;
    double *stakes;
    const row_weight **overrides; /* for each row, or NULL */
    form_size objective;
} reduction;

/* The rows that share a fault, so that one message can speak for all. */
typedef struct {
    size_t count, first;
} offenders;

typedef struct {
    offenders coarse, weak;
    double magnitude;
} findings;

static void offend(offenders *list, size_t row)
{
    list->first = list->count++ == 0 ? row : list->first;
}

static bool match_overrides(reduction *r, error *err)
{
    const problem *const p = r->problem;
    const reduce_plan *const plan = r->request->plan;
    for (size_t k = 0; k < plan->override_count; k++) {
        bool matched = false;
        for (size_t row = 0; row < p->constraint_count; row++) {
            if (span_is(plan->overrides[k].name, p->constraints[row].name)) {
                r->overrides[row] = &plan->overrides[k];
                matched = true;
            }
        }
        if (!matched)
            return FAIL_IN(p, NULL, err, "--row-weight: %s has no constraint \"%.*s\"", p->name,
                           SPAN_SHOWN(plan->overrides[k].name));
    }
    return true;
}

static record describe(const reduction *r, size_t k, const penalty *pen, findings *found)
{
    const whole_row *const row = &r->rows.items[k];
    const penalty plain = penalty_design(row, 1, pen->weight);
    const bool enough = pen->shape == SHAPE_NONE || pen->weight > r->stakes[k];
    const bool coarse = pen->residual > 0 && row->high - row->low < LEAST_SLACK_STEPS * pen->rho;
    const double magnitude = penalty_magnitude(pen, row);
    record out = record_start("penalty");
    record_put_text(&out, "constraint", r->problem->constraints[k].name);
    record_put_number(&out, "weight", pen->weight);
    record_put_int(&out, "rho", pen->rho);
    record_put_int(&out, "slacks", pen->slacks);
    record_put_int(&out, "row", (int64_t)k + 1);
    record_put_text(&out, "shape", penalty_shape_names[pen->shape]);
    record_put_flag(&out, "enough", enough);
    record_put_int(&out, "saved-bits", plain.slacks - pen->slacks);
    record_put_int(&out, "saved-terms",
                   (int64_t)(penalty_pairs(&plain, row) - penalty_pairs(pen, row)));
    record_put_number(&out, "residual", penalty_residual(pen));
    if (coarse) {
        record_put_flag(&out, "coarse", true);
        offend(&found->coarse, k);
    }
    if (magnitude >= EXACT_LIMIT)
        record_put_flag(&out, "exact", false);
    if (!enough)
        offend(&found->weak, k);
    found->magnitude += magnitude;
    return out;
}

static void warn(const reduction *r, const findings *found, int64_t rho)
{
    const problem *const p = r->problem;
    const notice_handler notice = r->request->notice;
    if (found->coarse.count > 0) {
        const whole_row *const row = &r->rows.items[found->coarse.first];
        notice("%s: rho=%" PRId64 " leaves too coarse a slack for \"%s\"%s, whose range is %" PRId64
               ": the expanded QUBO can miss the optimum by far; use a smaller rho",
               p->name, rho, p->constraints[found->coarse.first].name,
               found->coarse.count > 1 ? " and others" : "", row->high - row->low);
    }
    if (found->weak.count > 0)
        notice("%s: the weight of \"%s\"%s is not proven enough, as %s would be, so the optimum of "
               "the expanded QUBO may be infeasible",
               p->name, p->constraints[found->weak.first].name,
               found->weak.count > 1 ? " and others" : "",
               SHOW(weight_above(r->stakes[found->weak.first], r->objective.whole)));
    if (found->magnitude > 0 && found->magnitude + r->objective.magnitude >= EXACT_LIMIT)
        notice("%s: the expanded penalties add up to 2^53 or more, so the expanded QUBO is not "
               "exact; the solvers here stay exact, but for an export round or scale the rows",
               p->name);
}

static bool add_penalties(reduction *r, int64_t rho, double weight, error *err)
{
    findings found = {0};
    for (size_t k = 0; k < r->rows.count; k++) {
        const double given = r->overrides[k] != NULL ? r->overrides[k]->weight : weight;
        const double chosen = isnan(given) ? weight_above(r->stakes[k], r->objective.whole) : given;
        const penalty pen = penalty_design(&r->rows.items[k], rho, fmin(chosen, MAX_MAGNITUDE));
        if (!records_add(&r->problem->records, describe(r, k, &pen, &found), err))
            return false;
    }
    warn(r, &found, rho);
    return true;
}

static bool add_copy(reduction *r, size_t step, int64_t rho, double weight, error *err)
{
    problem *const p = r->problem;
    while (p->records.count > step + 1)
        record_free(&p->records.items[--p->records.count]);
    record *const head = &p->records.items[step];
    record_remove(head, "rho");
    record_remove(head, "weight");
    record_put_int(head, "rho", rho);
    record_put_text(head, "weight", isnan(weight) ? "auto" : SHOW(weight));
    if (!text_check(&head->line, err) || !add_penalties(r, rho, weight, err))
        return false;
    const size_t impossible = rows_first_impossible(&r->rows);
    return impossible == r->rows.count ||
           result_add(p, result_impossible(TOOL, &p->constraints[impossible]), NULL, err);
}

bool reduce_problem(problem *p, const reduce_request *request, error *err)
{
    const reduce_plan *const plan = request->plan;
    reduction r = {
        .problem = p, .request = request, .objective = form_measure(&p->objectives[0].function)};
    records_remove(&p->records, "penalty");
    const size_t step = p->records.count - 1;
    bool ok = rows_build(p->constraints, p->constraint_count, &r.rows, err) &&
              NEW(r.stakes, r.rows.count, err) && NEW(r.overrides, r.rows.count, err) &&
              weights_stakes(p, &r.rows, r.stakes, err) && match_overrides(&r, err);
    if (ok && rows_first_impossible(&r.rows) < r.rows.count)
        request->notice("%s is infeasible: no point satisfies \"%s\"", p->name,
                        p->constraints[rows_first_impossible(&r.rows)].name);
    for (int32_t k = 0; ok && k < plan->rho_count * plan->weight_count; k++)
        ok = (k == 0 || request->emit(p, err)) &&
             add_copy(&r, step, plan->rhos[k / plan->weight_count],
                      plan->weights[k % plan->weight_count], err);
    free((void *)r.overrides);
    free(r.stakes);
    rows_free(&r.rows);
    return ok;
}
