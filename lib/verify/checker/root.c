#include "verify/checker/root.h"

#include "core/base/arithmetic.h"
#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "core/base/number.h"

#include <float.h>
#include <math.h>

/* For the sizes of a form's whole coefficients together. */
#define MOST_SIZE 0x1p61

/* Adds q s_v to the one cell for it. `ends` has the length of the list just after that cell. */
static bool add_field(cell_list *edges, size_t *ends, int32_t v, int64_t q, error *err)
{
    if (ends[v] == 0 && !cells_add(edges, 0, v, 0, err))
        return false;
    ends[v] = ends[v] == 0 ? edges->count : ends[v];
    edges->items[ends[v] - 1].weight += q;
    return true;
}

/* With x = (1 + s) / 2, 4 x_i x_j is 1 + s_i + s_j + s_i s_j, also for i = j. */
static bool add_objective(const objective *o, bool upwards, size_t *ends, proof_root *root,
                          error *err)
{
    const form *const f = &o->function;
    if (!(root->unit > 0) ||
        !(form_measure(&(form){.terms = f->terms, .count = f->count}).magnitude / root->unit <
          MOST_SIZE))
        return FAIL(err, "the proof's unit is too small for the objective");
    for (size_t k = 0; k < f->count; k++) {
        const int32_t i = f->terms[k].i + 1, j = f->terms[k].j + 1;
        const double c = (double)o->sense * f->terms[k].value;
        int64_t q = round64(c / root->unit);
        double rest = fma(-(double)q, root->unit, c);
        if (upwards && rest > 0 && rest < root->unit) {
            q++;
            rest -= root->unit;
        }
        root->above += fmax(rest, 0);
        root->below += fmax(-rest, 0);
        root->piece.constant += q;
        if (!add_field(&root->piece.edges, ends, i, q, err) ||
            !add_field(&root->piece.edges, ends, j, q, err) ||
            !piece_add(&root->piece, i, j, q, err))
            return false;
    }
    const double summing = 1 + ((double)f->count + 8) * DBL_EPSILON;
    root->above *= summing;
    root->below *= summing;
    return true;
}

bool root_add_row(piece *p, const form *f, double sign, double limit, double scale, error *err)
{
    const form_size size = form_measure(f);
    if (!(scale > 0) || !(scale * size.magnitude < MOST_SIZE))
        return FAIL(err, "a scale of the proof does not fit its constraint");
    const int32_t row = p->row_count++;
    int64_t least = 0, most = 0, divisor = 0;
    double lost = 0, magnitude = 0;
    for (size_t k = 0; k < f->count; k++) {
        const double scaled = sign * f->terms[k].value * scale;
        const int64_t a = round64(scaled);
        least += min64(a, 0);
        most += max64(a, 0);
        divisor = gcd64(divisor, a);
        lost += fabs((double)a - scaled);
        magnitude += fabs(scaled);
        if (!cells_add(&p->rows, row, f->terms[k].i + 1, -a, err))
            return false;
    }
    /* Twice what a row with decimals may miss its limit by, to cover the rounding here too. A tiny
     * scale rounds by more than any fraction of the magnitude. */
    const bool exact = scale == 1 && form_is_exact(size);
    const double tolerance =
        exact ? 0 : lost + ((double)f->count + 4) * 0x1p-50 * magnitude + DBL_MIN;
    const double reach = fmin(fmax(limit * scale + tolerance, -2 * MOST_SIZE), 2 * MOST_SIZE);
    int64_t high = clamp64((int64_t)floor(reach), least - 1, most);
    divisor = max64(divisor, 1);
    high -= (high % divisor + divisor) % divisor;
    return cells_add(&p->rows, row, 0, 2 * (wide)high - least - most, err);
}

bool root_start(const problem *p, double unit, bool upwards, proof_root *root, error *err)
{
    *root = (proof_root){.piece.m = p->n + 1, .unit = unit};
    size_t *ends = NULL;
    const bool ok =
        NEW(ends, p->n + 1, err) && add_objective(&p->objectives[0], upwards, ends, root, err);
    free(ends);
    return ok;
}

bool root_build(const problem *p, const record *head, proof_root *root, error *err)
{
    double unit = 0;
    record_number(head, "unit", &unit);
    if (!root_start(p, unit, record_has(head, "upwards", "yes"), root, err))
        return false;
    span scales = record_find(head, "scales");
    for (size_t k = 0; k < p->constraint_count; k++) {
        const constraint *const c = &p->constraints[k];
        const span word = scales.text != NULL ? span_take_until(&scales, ',') : span_of("1");
        double scale = 0;
        if (number_parse(word.text, word.length, &scale) != NUMBER_OK)
            return FAIL(err, "a scale of the proof is not a number");
        if (!cancel_point(c->row.count + 1, err) ||
            !root_add_row(&root->piece, &c->row, 1, c->upper, scale, err) ||
            !root_add_row(&root->piece, &c->row, -1, -c->lower, scale, err))
            return false;
    }
    return piece_complete(&root->piece, err);
}

bool root_is_infeasible(const proof_root *root, wide bound)
{
    return bound < root->piece.constant - piece_spread(&root->piece);
}

static void add_product(exact_sum *sum, double a, double b)
{
    sum_add(sum, a * b);
    sum_add(sum, fma(a, b, -(a * b)));
}

/* The sum is kept in twice the precision, so that a huge offset which cancels leaves no rounding.
 */
objective_bound root_user_bound(const problem *p, const proof_root *root, wide bound)
{
    const form *const f = &p->objectives[0].function;
    const double sign = p->objectives[0].sense;
    /* Every value of the piece is a multiple of 4. */
    const int64_t score =
        (int64_t)(wide_min(bound, root->piece.constant + piece_spread(&root->piece)) >> 2);
    exact_sum sum = {sign * f->offset, 0};
    add_product(&sum, root->unit, (double)(score - score % 1024));
    add_product(&sum, root->unit, (double)(score % 1024));
    const double plain = sum_total(sum);
    const bool whole = form_is_exact(form_measure(f));
    if (whole && is_whole(root->unit) && root->above == 0 && fabs(plain) < EXACT_LIMIT)
        return bound_at(sign * plain + 0.0);
    const double size = fabs(f->offset) + root->unit * fabs((double)score) + root->above;
    const double margin = 64 * DBL_EPSILON * DBL_EPSILON * size + (size > 0 ? DBL_MIN : 0);
    sum_add(&sum, root->above);
    sum_add(&sum, margin);
    const double nearest = sum_total(sum);
    sum_add(&sum, -nearest);
    const double value = sum_total(sum) > 0 ? nextafter(nearest, INFINITY) : nearest;
    return (objective_bound){sign * value + 0.0,
                             value - plain + root->below + margin + DBL_EPSILON * fabs(value)};
}
