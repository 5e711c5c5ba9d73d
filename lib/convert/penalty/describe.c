#include "convert/penalty/describe.h"

/* With fewer steps of rho than this in a row's range, the nearest activity that pays nothing can be
 * over a tenth of the range from the best one. */
enum { LEAST_SLACK_STEPS = 5 };

bool penalty_is_coarse(const penalty *pen, const whole_row *row)
{
    return pen->residual > 0 && row->high - row->low < LEAST_SLACK_STEPS * pen->rho;
}

record penalty_describe(const problem *p, size_t k, const whole_row *row, const penalty *pen,
                        bool enough)
{
    const penalty plain = pen->shape == SHAPE_PRODUCT ? *pen : penalty_design(row, 1, pen->weight);
    record out = record_start("penalty");
    record_put_text(&out, "constraint", p->constraints[k].name);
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
    if (penalty_is_coarse(pen, row))
        record_put_flag(&out, "coarse", true);
    if (penalty_magnitude(pen, row) >= EXACT_LIMIT)
        record_put_flag(&out, "exact", false);
    return out;
}
