#include "prove/lp/dual_bound.h"

#include "core/base/arithmetic.h"

#include <math.h>

/* What a multiplier and a sum may take, with some bits to spare. */
enum { MULTIPLIER_BITS = 61, SUM_BITS = 122 };

static double column_reach(const linear_program *program, int32_t j)
{
    return fmax(1, fmax(fabs((double)program->lower[j]), fabs((double)program->upper[j])));
}

static double usable(double multiplier)
{
    const double most = ldexp(1, MULTIPLIER_BITS);
    return isnan(multiplier) ? 0 : fmin(fmax(multiplier, -most), most);
}

void multipliers_round(const linear_program *program, const double *real, multipliers *y)
{
    double largest = 0, sum = 1;
    for (int32_t j = 0; program->objective != NULL && j < program->columns; j++)
        sum += fabs((double)program->objective[j]) * column_reach(program, j);
    for (int32_t r = 0; r < program->row_count; r++) {
        const whole_row *const row = &program->rows[r];
        const double multiplier = usable(real[r]);
        double reach = fabs((double)(multiplier > 0 ? row->high : row->low));
        for (int32_t k = 0; multiplier != 0 && k < row->count; k++)
            reach += fabs((double)row->entries[k].a) * column_reach(program, row->entries[k].index);
        largest = fmax(largest, fabs(multiplier));
        sum += fabs(multiplier) * reach;
    }
    const int64_t room = min64(MULTIPLIER_BITS - ilogb(fmax(largest, 0.5)), SUM_BITS - ilogb(sum));
    y->shift = (int32_t)clamp64(room, 0, MAX_MULTIPLIER_SHIFT);
    for (int32_t r = 0; r < program->row_count; r++)
        y->values[r] = round64(ldexp(usable(real[r]), y->shift));
}

/* False on overflow. */
static bool add_product(int128 *sum, int128 a, int64_t b)
{
    int128 product = 0;
    return !__builtin_mul_overflow(a, (int128)b, &product) &&
           !__builtin_add_overflow(*sum, product, sum);
}

static int64_t best_value(const linear_program *program, const dual_bound *bound, int32_t j)
{
    return bound->reduced_costs[j] > 0 ? program->upper[j] : program->lower[j];
}

void dual_bound_compute(const linear_program *program, const multipliers *y, dual_bound *bound)
{
    assert(y->shift >= 0 && y->shift <= MAX_MULTIPLIER_SHIFT);
    int128 *const costs = bound->reduced_costs;
    bool fits = true;
    bound->total = 0;
    bound->shift = y->shift;
    for (int32_t j = 0; j < program->columns; j++)
        costs[j] = program->objective != NULL ? program->objective[j] * ((int128)1 << y->shift) : 0;
    for (int32_t r = 0; r < program->row_count; r++) {
        const whole_row *const row = &program->rows[r];
        const int128 multiplier = y->values[r];
        fits &= add_product(&bound->total, multiplier, multiplier > 0 ? row->high : row->low);
        for (int32_t k = 0; multiplier != 0 && k < row->count; k++)
            fits &= add_product(&costs[row->entries[k].index], -multiplier, row->entries[k].a);
    }
    for (int32_t j = 0; j < program->columns; j++)
        fits &= add_product(&bound->total, costs[j], best_value(program, bound, j));
    bound->valid = fits;
}

static int64_t round_down(int128 total, int32_t shift)
{
    const int128 whole = total >> shift;
    return whole > INT64_MAX ? INT64_MAX : whole < INT64_MIN ? INT64_MIN : (int64_t)whole;
}

int64_t dual_bound_value(const dual_bound *bound)
{
    return bound->valid ? round_down(bound->total, bound->shift) : INT64_MAX;
}

int64_t dual_bound_given(const linear_program *program, const dual_bound *bound, int32_t column,
                         int64_t value)
{
    assert(value >= program->lower[column] && value <= program->upper[column]);
    int128 total = bound->total;
    if (!bound->valid || !add_product(&total, bound->reduced_costs[column],
                                      value - best_value(program, bound, column)))
        return dual_bound_value(bound);
    return round_down(total, bound->shift);
}
