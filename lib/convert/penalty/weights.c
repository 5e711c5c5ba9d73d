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

bool weights_thresholds(const problem *p, const row_list *rows, double *thresholds, error *err)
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
    for (size_t k = 0; k < rows->count; k++)
        thresholds[k] = fmin(all.magnitude, local_threshold(&rows->items[k], variables)) *
                        (form_is_exact(all) ? 1 : SUM_MARGIN);
    free(variables);
    return true;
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
    if (whole || threshold == 0)
        return floor(threshold) + 1;
    char digits[NUMBER_CAPACITY];
    snprintf(digits, sizeof digits, "%.3g", threshold * DIGITS_MARGIN);
    return strtod(digits, NULL);
}
