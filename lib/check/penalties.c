/* What penalty records say, worked out again from the model. */
#include "check/audit.h"

#include "base/memory.h"
#include "base/number.h"
#include "model/penalty.h"
#include "penalty/weights.h"

static bool check_penalty(const problem *p, const record *r, const whole_row *row, double stake,
                          error *err)
{
    const penalty pen = penalty_of_record(r, row);
    int64_t slacks = 0;
    record_int(r, "slacks", &slacks);
    /* A record from elsewhere may count bits for a shape that needs none. */
    if (record_find(r, "shape").text != NULL &&
        (!record_has(r, "shape", penalty_shape_names[pen.shape]) || slacks != pen.slacks))
        return FAIL_IN(p, r, err, "at this rho, the row has the shape %s and %d slack bits",
                       penalty_shape_names[pen.shape], pen.slacks);
    return !record_has(r, "enough", "yes") || pen.shape == SHAPE_NONE || pen.weight > stake ||
           FAIL_IN(p, r, err, "the weight is called enough, but only one above %s is proven so",
                   SHOW(stake));
}

bool check_penalties(audit *a, error *err)
{
    const problem *const p = a->problem;
    row_list rows;
    double *stakes = NULL;
    bool ok = rows_build(p->constraints, p->constraint_count, &rows, err) &&
              NEW(stakes, rows.count, err) &&
              (rows.count == 0 || weights_stakes(p, &rows, stakes, err));
    for (size_t k = 0, row = 0; ok && k < p->records.count; k++) {
        const record *const r = &p->records.items[k];
        if (record_is(r, "penalty")) {
            ok = penalty_locate(p, r, &row, err) &&
                 check_penalty(p, r, &rows.items[row], stakes[row], err);
            row++;
        }
    }
    free(stakes);
    rows_free(&rows);
    return ok;
}
