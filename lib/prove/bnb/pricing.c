#include "prove/bnb/pricing.h"

#include "core/base/memory.h"

#include <float.h>
#include <math.h>

bool pricing_init(pricing *prices, const constrained_model *m, error *err)
{
    *prices = (pricing){0};
    return NEW(prices->multipliers, m->rows.count, err) && NEW(prices->reduced, m->base.n, err) &&
           NEW(prices->points, m->base.n, err);
}

void pricing_free(pricing *prices)
{
    free(prices->multipliers);
    free(prices->reduced);
    free(prices->points);
}

/* The least price at which the sizes of the breakpoints up to it reach `needed`. If they reach it
 * exactly, every price up to the next is as good, and the middle leaves other rows most room. */
static double select_price(breakpoint *points, int32_t count, double needed)
{
    double price = 0, next = INFINITY;
    while (count > 0 && needed > 0) {
        const double pivot = points[count / 2].price;
        double below = 0, at = 0;
        for (int32_t k = 0; k < count; k++) {
            below += points[k].price < pivot ? points[k].size : 0;
            at += points[k].price == pivot ? points[k].size : 0;
        }
        const bool lower = below >= needed;
        int32_t kept = 0;
        for (int32_t k = 0; k < count; k++) {
            points[kept] = points[k];
            kept += lower ? points[k].price < pivot : points[k].price > pivot;
        }
        count = kept;
        next = lower ? pivot : next;
        price = lower ? price : pivot;
        needed -= lower ? 0 : below + at;
    }
    for (int32_t k = 0; needed == 0 && k < count; k++)
        next = points[k].price < next ? points[k].price : next;
    return needed == 0 && isfinite(next) ? (price + next) / 2 : price;
}

/* Takes multiplier * a off the reduced gains, and returns the sum of the sizes of that. */
static double charge(pricing *prices, const whole_row *row, double multiplier)
{
    for (int32_t k = 0; multiplier != 0 && k < row->count; k++)
        prices->reduced[row->entries[k].index] -= multiplier * (double)row->entries[k].a;
    return fabs(multiplier) * (double)(row->most - row->least);
}

/* The multiplier that gives the least bound, for reduced gains that leave this row out. */
static double best_multiplier(pricing *prices, const partial *p, size_t r)
{
    const whole_row *const row = &p->model->rows.items[r];
    int64_t activity = p->rows.states[r].fixed;
    for (int32_t k = 0; k < row->count; k++) {
        const row_entry e = row->entries[k];
        const bool wanted = (p->variables[e.index].state == UNSET) & (prices->reduced[e.index] > 0);
        activity += wanted ? e.a : 0;
    }
    if (row_violation(row, activity) == 0)
        return 0;
    const double sign = activity > row->high ? 1 : -1;
    int32_t count = 0;
    for (int32_t k = 0; k < row->count; k++) {
        const row_entry e = row->entries[k];
        const double a = sign * (double)e.a, gain = prices->reduced[e.index];
        if (p->variables[e.index].state == UNSET && (gain > 0 ? a > 0 : a < 0))
            prices->points[count++] = (breakpoint){gain / a, fabs(a)};
    }
    return sign * select_price(prices->points, count, (double)row_violation(row, activity));
}

double pricing_bound(pricing *prices, const partial *p)
{
    const constrained_model *const m = p->model;
    double magnitude = 0, bound = 0;
    /* The linear function leaves the negative pairs out. */
    for (int32_t i = 0; i < m->base.n; i++) {
        prices->reduced[i] = (double)(p->variables[i].field + p->variables[i].slope);
        magnitude += fabs(prices->reduced[i]);
    }
    for (size_t r = 0; r < m->rows.count; r++)
        magnitude += charge(prices, &m->rows.items[r], prices->multipliers[r]);
    for (size_t r = 0; r < m->rows.count; r++) {
        const whole_row *const row = &m->rows.items[r];
        magnitude += charge(prices, row, -prices->multipliers[r]);
        const double multiplier = best_multiplier(prices, p, r);
        prices->multipliers[r] = multiplier;
        magnitude += 2 * charge(prices, row, multiplier);
        bound += multiplier *
                 (double)((multiplier > 0 ? row->high : row->low) - p->rows.states[r].fixed);
    }
    for (int32_t i = 0; i < m->base.n; i++)
        bound += p->variables[i].state == UNSET && prices->reduced[i] > 0 ? prices->reduced[i] : 0;
    /* No number above has been through more additions, and none is larger than the magnitude. */
    const double additions = 4 * (double)m->rows.count + m->base.n + 8;
    return bound + 2 * additions * DBL_EPSILON * magnitude;
}
