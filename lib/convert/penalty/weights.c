#include "convert/penalty/weights.h"

#include "core/base/memory.h"
#include "core/base/number.h"

#include <math.h>
#include <stdio.h>

/* Covers the rounding of a sum of a billion terms, and of printing three digits. */
#define SUM_MARGIN (1 + 1e-6)
#define DIGITS_MARGIN 1.01

typedef enum { SAFE_BOTH, SAFE_OFF = 1, SAFE_ON = 2, SAFE_NEITHER = 3 } safe_flip;

typedef struct {
    exact_sum loss[2]; /* the most that the objective can lose by turning it off, and on */
    safe_flip safe;    /* the flip that brings no row nearer to a limit */
} flip_losses;

static void note_losses(const objective *o, flip_losses *variables)
{
    for (size_t k = 0; k < o->function.count; k++) {
        const term t = o->function.terms[k];
        const double gain = (double)o->sense * t.value;
        if (t.i == t.j) {
            sum_add(&variables[t.i].loss[0], gain);
            sum_add(&variables[t.i].loss[1], -gain);
        } else {
            sum_add(&variables[t.i].loss[gain < 0], fabs(gain));
            sum_add(&variables[t.j].loss[gain < 0], fabs(gain));
        }
    }
}

static void note_directions(const whole_row *row, flip_losses *variables)
{
    for (int32_t k = 0; k < row->count; k++) {
        const row_entry e = row->entries[k];
        if (row_has_upper(row))
            variables[e.index].safe |= e.a > 0 ? SAFE_OFF : SAFE_ON;
        if (row_has_lower(row))
            variables[e.index].safe |= e.a > 0 ? SAFE_ON : SAFE_OFF;
    }
}

/* If each variable of a broken row has a safe flip, one of those flips saves at least the row's
 * weight and costs no other row anything. The row's threshold is then the worst loss of one flip.
 */
static double local_threshold(const whole_row *row, const flip_losses *variables)
{
    double threshold = 0;
    for (int32_t k = 0; k < row->count; k++) {
        const flip_losses *const v = &variables[row->entries[k].index];
        const double loss = sum_total(v->loss[v->safe == SAFE_ON]);
        threshold = fmax(threshold, v->safe == SAFE_NEITHER ? INFINITY : loss);
    }
    return threshold;
}

bool row_closes_product(const bit_encoding *e, const whole_row *row, size_t k)
{
    const encoded_product *const z =
        row->count == 3 ? encoding_product(e, row->entries[2].index) : NULL;
    return z != NULL && z->rows[2] == k;
}

/* A product is mended by setting it from its factors, and then all that depend on it. If none of
 * these stands in a row of the user's, that saves at least the broken row's weight, and costs no
 * more than a flip of each. */
static bool lower_for_products(const bit_encoding *e, const row_list *rows,
                               const flip_losses *variables, double margin, double *thresholds,
                               error *err)
{
    double *costs = NULL;
    if (!NEW(costs, e->product_count > 0 ? e->n : 0, err))
        return false;
    for (size_t k = 0; e->product_count > 0 && k < rows->count; k++)
        for (int32_t at = 0; !encoding_owns_row(e, k) && at < rows->items[k].count; at++)
            costs[rows->items[k].entries[at].index] = INFINITY;
    for (int32_t k = e->product_count; k-- > 0;) {
        const encoded_product *const z = &e->products[k];
        const exact_sum *const loss = variables[z->bit].loss;
        costs[z->bit] += fmax(0, fmax(sum_total(loss[0]), sum_total(loss[1])));
        costs[z->left] += costs[z->bit];
        costs[z->right] += costs[z->bit];
        for (size_t row = 0; row < COUNT_OF(z->rows); row++)
            thresholds[z->rows[row]] = fmin(thresholds[z->rows[row]], costs[z->bit] * margin);
    }
    free(costs);
    return true;
}

bool weights_thresholds(const problem *p, const bit_encoding *e, const row_list *rows,
                        double *thresholds, error *err)
{
    const objective *const o = &p->objectives[0];
    flip_losses *variables = NULL;
    if (!NEW(variables, p->n, err))
        return false;
    note_losses(o, variables);
    for (size_t k = 0; k < rows->count; k++)
        note_directions(&rows->items[k], variables);
    /* No two points differ by more than all terms together. */
    const form_size all =
        form_measure(&(form){.terms = o->function.terms, .count = o->function.count});
    const double margin = form_is_exact(all) ? 1 : SUM_MARGIN;
    for (size_t k = 0; k < rows->count; k++)
        thresholds[k] = fmin(all.magnitude, local_threshold(&rows->items[k], variables)) * margin;
    const bool ok = lower_for_products(e, rows, variables, margin, thresholds, err);
    free(variables);
    return ok;
}

doubt weight_doubt(const problem *p, size_t k, const whole_row *row, const penalty *pen,
                   double threshold, form_size expansion)
{
    if (!constraint_survives_rounding(&p->constraints[k]))
        return DOUBT_ROUNDED_ROW;
    if (pen->shape == SHAPE_NONE)
        return DOUBT_NONE;
    if (pen->weight <= threshold)
        return DOUBT_WEIGHT;
    /* Both the infeasible point and the one that must beat it are rounded. */
    const double rounding = 2 * expansion_rounding(expansion, p->constraint_count);
    return penalty_least_charge(pen, row) - threshold > rounding ? DOUBT_NONE : DOUBT_ROUNDED_TERMS;
}

double weight_above(double threshold, bool whole)
{
    if ((whole && threshold < EXACT_LIMIT) || threshold == 0)
        return floor(threshold) + 1;
    char digits[NUMBER_CAPACITY];
    snprintf(digits, sizeof digits, "%.3g", threshold * DIGITS_MARGIN);
    return strtod(digits, NULL);
}
