#include "convert/penalty/reduce.h"

#include "convert/penalty/describe.h"
#include "convert/penalty/weights.h"
#include "core/base/memory.h"
#include "core/base/number.h"
#include "core/model/penalty.h"
#include "core/model/result.h"

#include <inttypes.h>
#include <math.h>

#define TOOL "qreduce-slack"

typedef struct {
    problem *problem;
    const reduce_request *request;
    bit_encoding encoding;
    row_list rows;
    double *thresholds;
    penalty *penalties;
    const row_weight **overrides; /* for each row, or NULL */
    form_size objective;
} reduction;

/* The rows that share a fault, so that one message can speak for all. */
typedef struct {
    size_t count, first;
} faulty_rows;

typedef struct {
    faulty_rows coarse, doubts[DOUBT_COUNT];
    form_size size; /* of the expansion */
} row_faults;

static void note_row(faulty_rows *list, size_t row)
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

static void note_faults(const reduction *r, size_t k, doubt why, row_faults *found)
{
    if (penalty_is_coarse(&r->penalties[k], &r->rows.items[k]))
        note_row(&found->coarse, k);
    note_row(&found->doubts[why], k);
}

static const char *others(const faulty_rows *list)
{
    return list->count > 1 ? " and others" : "";
}

static void warn_of_doubts(const reduction *r, const row_faults *found)
{
    const problem *const p = r->problem;
    const notice_handler notice = r->request->notice;
    const faulty_rows *list = &found->doubts[DOUBT_WEIGHT];
    if (list->count > 0)
        notice("%s: the weight of \"%s\"%s is not proven enough, as %s would be, so the optimum of "
               "the expanded QUBO may be infeasible",
               p->name, p->constraints[list->first].name, others(list),
               SHOW(weight_above(r->thresholds[list->first], r->objective.whole)));
    list = &found->doubts[DOUBT_ROUNDED_ROW];
    if (list->count > 0)
        notice("%s: no weight is proven enough for \"%s\"%s, which had to be rounded, so the "
               "optimum of the expanded QUBO may be infeasible; the solvers here stay exact, but "
               "for an export write the row in whole numbers or short decimals",
               p->name, p->constraints[list->first].name, others(list));
    list = &found->doubts[DOUBT_ROUNDED_TERMS];
    if (list->count > 0)
        notice("%s: the weight of \"%s\"%s is not proven enough, since the rounding of the "
               "expanded terms can outweigh it; the solvers here stay exact, but for an export "
               "round or scale the rows",
               p->name, p->constraints[list->first].name, others(list));
}

static void warn(const reduction *r, const row_faults *found, int64_t rho)
{
    const problem *const p = r->problem;
    const notice_handler notice = r->request->notice;
    if (found->coarse.count > 0) {
        const whole_row *const row = &r->rows.items[found->coarse.first];
        notice("%s: rho=%" PRId64 " leaves too coarse a slack for \"%s\"%s, whose range is %" PRId64
               ": the expanded QUBO can miss the optimum by far; use a smaller rho",
               p->name, rho, p->constraints[found->coarse.first].name, others(&found->coarse),
               row->high - row->low);
    }
    warn_of_doubts(r, found);
    if (found->size.magnitude > r->objective.magnitude && found->size.magnitude >= EXACT_LIMIT)
        notice("%s: the expanded penalties add up to 2^53 or more, so the expanded QUBO is not "
               "exact; the solvers here stay exact, but for an export round or scale the rows",
               p->name);
}

static bool add_penalties(reduction *r, int64_t rho, double weight, error *err)
{
    problem *const p = r->problem;
    row_faults found = {.size = r->objective};
    for (size_t k = 0; k < r->rows.count; k++) {
        const double given = r->overrides[k] != NULL ? r->overrides[k]->weight : weight;
        const double chosen =
            isnan(given) ? weight_above(r->thresholds[k], r->objective.whole) : given;
        const bool compact = row_closes_product(&r->encoding, &r->rows.items[k], k);
        r->penalties[k] = (compact ? penalty_design_product : penalty_design_by_gcd)(
            &r->rows.items[k], rho, fmin(chosen, MAX_MAGNITUDE));
        expansion_add(&found.size, &r->penalties[k], &r->rows.items[k]);
    }
    for (size_t k = 0; k < r->rows.count; k++) {
        const penalty *const pen = &r->penalties[k];
        const whole_row *const row = &r->rows.items[k];
        const doubt why = weight_doubt(p, k, row, pen, r->thresholds[k], found.size);
        note_faults(r, k, why, &found);
        if (!records_add(&p->records, penalty_describe(p, k, row, pen, why == DOUBT_NONE), err))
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

static bool prepare(reduction *r, error *err)
{
    const problem *const p = r->problem;
    const size_t count = p->constraint_count;
    if (!encoding_read(p, &r->encoding, err) || !rows_build(p->constraints, count, &r->rows, err))
        return false;
    if (!NEW(r->thresholds, count, err) || !NEW(r->overrides, count, err) ||
        !NEW(r->penalties, count, err))
        return false;
    if (!weights_thresholds(p, &r->encoding, &r->rows, r->thresholds, err) ||
        !match_overrides(r, err))
        return false;
    const size_t impossible = rows_first_impossible(&r->rows);
    if (impossible < count)
        r->request->notice("%s is infeasible: no point satisfies \"%s\"", p->name,
                           p->constraints[impossible].name);
    return true;
}

bool reduce_problem(problem *p, const reduce_request *request, error *err)
{
    const reduce_plan *const plan = request->plan;
    reduction r = {
        .problem = p, .request = request, .objective = form_measure(&p->objectives[0].function)};
    records_remove(&p->records, "penalty");
    assert(p->records.count > 0 && plan->rho_count > 0 && plan->weight_count > 0);
    const size_t step = p->records.count - 1;
    bool ok = prepare(&r, err);
    for (int32_t k = 0; ok && k < plan->rho_count * plan->weight_count; k++) {
        if (k > 0)
            ok = request->emit(p, err);
        ok = ok && add_copy(&r, step, plan->rhos[k / plan->weight_count],
                            plan->weights[k % plan->weight_count], err);
    }
    free((void *)r.overrides);
    free(r.penalties);
    free(r.thresholds);
    rows_free(&r.rows);
    encoding_free(&r.encoding);
    return ok;
}
