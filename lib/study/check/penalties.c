/* What penalty records say, worked out again from the model. */
#include "study/check/audit.h"

#include "convert/penalty/describe.h"
#include "convert/penalty/weights.h"
#include "core/base/memory.h"
#include "core/base/number.h"

typedef struct {
    audit *audit;
    row_list rows;
    double *thresholds;
    form_size expansion;
    const record *step; /* the latest of qreduce-slack */
} penalty_audit;

static bool compare_figures(const problem *p, const record *r, const record *truth, error *err)
{
    static const char *const numbers[] = {"saved-bits", "saved-terms", "residual"};
    for (size_t k = 0; k < COUNT_OF(numbers); k++) {
        double stated = 0, fact = 0;
        record_number(truth, numbers[k], &fact);
        if (record_number(r, numbers[k], &stated) && stated != fact)
            return FAIL_IN(p, r, err, "the penalty states %s=%s, but its row and rho give %s",
                           numbers[k], SHOW(stated), SHOW(fact));
    }
    /* Other programs write row=0 to leave the choice to the name. */
    if (!record_has(r, "row", "0") && record_find(r, "row").text != NULL &&
        !span_equal(record_find(r, "row"), record_find(truth, "row")))
        return FAIL_IN(p, r, err, "the penalty states row=%.*s, but its constraint is row %.*s",
                       SPAN_SHOWN(record_find(r, "row")), SPAN_SHOWN(record_find(truth, "row")));
    static const char *const flags[][2] = {{"coarse", "yes"}, {"exact", "no"}};
    /* A record with a residual is complete, so a warning that it lacks is a claim too. */
    const bool complete = record_find(r, "residual").text != NULL;
    for (size_t k = 0; k < COUNT_OF(flags); k++) {
        const bool fact = record_has(truth, flags[k][0], flags[k][1]);
        if ((complete || record_find(r, flags[k][0]).text != NULL) &&
            record_has(r, flags[k][0], flags[k][1]) != fact)
            return FAIL_IN(p, r, err, "at this weight and rho, %s=%s is %s", flags[k][0],
                           flags[k][1], fact ? "missing" : "false");
    }
    return true;
}

static bool check_enough(const penalty_audit *c, const record *r, size_t k, const penalty *pen,
                         error *err)
{
    const problem *const p = c->audit->problem;
    if (pen->shape != SHAPE_NONE && pen->weight <= c->thresholds[k])
        return FAIL_IN(p, r, err, "the weight is called enough, but only one above %s is proven so",
                       SHOW(c->thresholds[k]));
    const doubt why = weight_doubt(p, k, &c->rows.items[k], pen, c->thresholds[k], c->expansion);
    if (why == DOUBT_NONE || audit_is_suspect(c->audit, r))
        return true;
    if (c->step == NULL || step_is_old(c->step))
        return audit_unverified(c->audit, r, "that a weight outweighs rounding", err);
    return FAIL_IN(p, r, err,
                   "the weight is called enough, but the rounding of the %s may let an "
                   "infeasible point be optimal",
                   why == DOUBT_ROUNDED_ROW ? "row" : "expansion");
}

static bool check_penalty(const penalty_audit *c, const record *r, size_t k, error *err)
{
    const problem *const p = c->audit->problem;
    const whole_row *const row = &c->rows.items[k];
    const penalty pen = penalty_of_record(r, row);
    if (pen.shape == SHAPE_PRODUCT && !row_closes_product(&c->audit->encoding, row, k))
        return FAIL_IN(p, r, err, "the shape is product, but no product record has this row");
    int64_t slacks = 0;
    record_int(r, "slacks", &slacks);
    /* A record from elsewhere may count bits for a shape that needs none. */
    if (record_find(r, "shape").text != NULL &&
        (!record_has(r, "shape", penalty_shape_names[pen.shape]) || slacks != pen.slacks))
        return FAIL_IN(p, r, err, "at this rho, the row has the shape %s and %d slack bits",
                       penalty_shape_names[pen.shape], pen.slacks);
    record truth = penalty_describe(p, k, row, &pen, false);
    const bool ok = text_check(&truth.line, err) && compare_figures(p, r, &truth, err);
    record_free(&truth);
    return ok && (!record_has(r, "enough", "yes") || check_enough(c, r, k, &pen, err));
}

static bool measure_expansion(penalty_audit *c, error *err)
{
    const problem *const p = c->audit->problem;
    c->expansion = form_measure(&p->objectives[0].function);
    for (size_t k = 0, row = 0; k < p->records.count; k++) {
        const record *const r = &p->records.items[k];
        if (!record_is(r, "penalty"))
            continue;
        if (!penalty_locate(p, r, &row, err))
            return false;
        const penalty pen = penalty_of_record(r, &c->rows.items[row]);
        expansion_add(&c->expansion, &pen, &c->rows.items[row++]);
    }
    return true;
}

bool check_penalties(audit *a, error *err)
{
    const problem *const p = a->problem;
    penalty_audit c = {.audit = a};
    bool ok =
        rows_build(p->constraints, p->constraint_count, &c.rows, err) &&
        NEW(c.thresholds, c.rows.count, err) &&
        (c.rows.count == 0 || weights_thresholds(p, &a->encoding, &c.rows, c.thresholds, err)) &&
        measure_expansion(&c, err);
    for (size_t k = 0, row = 0; ok && k < p->records.count; k++) {
        const record *const r = &p->records.items[k];
        if (record_is_step_of(r, span_of("qreduce-slack")))
            c.step = r;
        if (record_is(r, "penalty")) {
            ok = penalty_locate(p, r, &row, err) && check_penalty(&c, r, row, err);
            row++;
        }
    }
    free(c.thresholds);
    rows_free(&c.rows);
    return ok;
}
