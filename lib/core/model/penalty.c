#include "core/model/penalty.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"

#include <float.h>
#include <math.h>

/* A term of a penalty is the product of four numbers, each of which may have been rounded. */
enum { PENALTY_ROUNDINGS = 8 };

const char *const penalty_shape_names[] = {"none", "equal", "pairs", "slack", "product"};

/* Whether the one-sided row allows each of its literals alone, and no two together. */
static bool allows_one_literal(const whole_row *row)
{
    int64_t largest = 0, smallest[2] = {INT64_MAX / 2, INT64_MAX / 2};
    for (int32_t k = 0; k < row->count; k++) {
        const int64_t size = abs64(row->entries[k].a);
        largest = max64(largest, size);
        smallest[1] = min64(smallest[1], max64(smallest[0], size));
        smallest[0] = min64(smallest[0], size);
    }
    const int64_t room = row->high - row->low;
    return row_has_lower(row) != row_has_upper(row) && largest <= room &&
           smallest[0] + smallest[1] > room;
}

/* The lower of the two sums of signs that such a row allows. */
static int64_t literal_anchor(const whole_row *row)
{
    int64_t negative = 0;
    for (int32_t k = 0; k < row->count; k++)
        negative += row->entries[k].a < 0;
    return row_has_upper(row) ? -negative : row->count - negative - 1;
}

static void design_slack(const whole_row *row, penalty *pen)
{
    const int64_t range = row->high - row->low, rho = pen->rho;
    /* Slack beyond the range is harmless, unless it would reach past a second limit. */
    const bool two_sided = row_has_lower(row) && row_has_upper(row);
    const int64_t steps = two_sided ? range / rho : (range + rho - 1) / rho;
    while (steps >> pen->slacks != 0)
        pen->slacks++;
    pen->reach = two_sided ? steps : (INT64_C(1) << pen->slacks) - 1;
    pen->anchor = row_has_upper(row) ? row->high : row->low;
    pen->stride = row_has_upper(row) ? rho : -rho;
    const int64_t worst = min64(range, max64(rho / 2, range - rho * pen->reach));
    pen->residual = worst - worst % gcd64(rho, row->divisor);
}

penalty penalty_design(const whole_row *row, int64_t rho, double weight)
{
    assert(rho >= 1);
    penalty pen = {.weight = weight, .rho = rho, .anchor = row->low, .divisor = 1};
    if (row_is_impossible(row) || (!row_has_lower(row) && !row_has_upper(row))) {
        pen.weight = 0;
    } else if (row->low == row->high) {
        pen.shape = SHAPE_EQUAL;
    } else if (row->high - row->low == row->divisor) {
        pen.shape = SHAPE_PAIRS;
        pen.divisor = row->divisor;
        pen.anchor = row->low / row->divisor;
    } else if (allows_one_literal(row)) {
        pen.shape = SHAPE_PAIRS;
        pen.divisor = 0;
        pen.anchor = literal_anchor(row);
    } else {
        pen.shape = SHAPE_SLACK;
        design_slack(row, &pen);
    }
    return pen;
}

penalty penalty_design_by_gcd(const whole_row *row, int64_t rho, double weight)
{
    const penalty pen = penalty_design(row, rho, weight);
    const bool too_fine = pen.shape == SHAPE_SLACK && rho < row->divisor && row->divisor <= MAX_RHO;
    return too_fine ? penalty_design(row, row->divisor, weight) : pen;
}

static bool has_product_pattern(const whole_row *row)
{
    return row->count == 3 && row->entries[0].a == 1 && row->entries[1].a == 1 &&
           row->entries[2].a == -1 && row->low == -1 && row->high == 1;
}

penalty penalty_design_product(const whole_row *row, int64_t rho, double weight)
{
    assert(has_product_pattern(row));
    return (penalty){.shape = SHAPE_PRODUCT, .weight = weight, .rho = rho, .divisor = 1};
}

int64_t penalty_coefficient(const penalty *pen, row_entry entry)
{
    return pen->divisor != 0 ? entry.a / pen->divisor : entry.a > 0 ? 1 : -1;
}

/* The last bit counts what the others leave of the reach. */
static int64_t bit_worth(const penalty *pen, int32_t bit)
{
    assert(bit >= 0 && bit < pen->slacks);
    const int64_t power = INT64_C(1) << bit;
    return bit + 1 < pen->slacks ? power : pen->reach - (power - 1);
}

int64_t penalty_slack_step(const penalty *pen, int32_t bit)
{
    return pen->stride * bit_worth(pen, bit);
}

uint64_t penalty_best_slack(const penalty *pen, const whole_row *row, const uint64_t *x)
{
    if (pen->slacks == 0)
        return 0;
    const int64_t gap = (pen->anchor - row_activity(row, x)) * (pen->stride > 0 ? 1 : -1);
    const int64_t s = clamp64((gap + pen->rho / 2) / pen->rho, 0, pen->reach);
    const int64_t top = INT64_C(1) << (pen->slacks - 1);
    return (uint64_t)(s < top ? s : top + s - bit_worth(pen, pen->slacks - 1));
}

double penalty_residual(const penalty *pen)
{
    return pen->weight * (double)pen->residual * (double)pen->residual;
}

double penalty_magnitude(const penalty *pen, const whole_row *row)
{
    double size = fabs((double)pen->anchor) + (double)(pen->rho * pen->reach);
    for (int32_t k = 0; k < row->count; k++)
        size += fabs((double)penalty_coefficient(pen, row->entries[k]));
    return pen->weight * size * (size + 1);
}

double penalty_least_charge(const penalty *pen, const whole_row *row)
{
    const double miss = pen->shape == SHAPE_PAIRS ? 1 : (double)row->divisor;
    return pen->weight * miss * miss;
}

void expansion_add(form_size *size, const penalty *pen, const whole_row *row)
{
    size->magnitude += penalty_magnitude(pen, row);
    size->whole &= is_whole(pen->weight);
}

double expansion_rounding(form_size size, size_t rows)
{
    const double roundings = PENALTY_ROUNDINGS + (double)rows;
    return form_is_exact(size) ? 0 : roundings * DBL_EPSILON * size.magnitude;
}

double penalty_pairs(const penalty *pen, const whole_row *row)
{
    const double width = pen->shape == SHAPE_NONE ? 0 : row->count + pen->slacks;
    return width * fmax(width - 1, 0) / 2;
}

static row_entry member(const penalty *pen, const whole_row *row, int32_t first_slack, int32_t k)
{
    if (k < row->count)
        return (row_entry){row->entries[k].index, penalty_coefficient(pen, row->entries[k])};
    return (row_entry){first_slack + k - row->count, penalty_slack_step(pen, k - row->count)};
}

static bool expand_product(const whole_row *row, double scale, form *f, error *err)
{
    const int32_t x = row->entries[0].index, y = row->entries[1].index, z = row->entries[2].index;
    return form_add(f, x, y, scale, err) && form_add(f, x, z, -scale, err) &&
           form_add(f, y, z, -scale, err) && form_add(f, z, z, scale, err);
}

/* scale (t - p) (t - q), where t is the sum of c z and z^2 = z. */
bool penalty_expand(const penalty *pen, const whole_row *row, int32_t first_slack, double sign,
                    form *f, error *err)
{
    if (pen->shape == SHAPE_PRODUCT)
        return expand_product(row, sign * pen->weight, f, err);
    const int32_t width = pen->shape == SHAPE_NONE ? 0 : row->count + pen->slacks;
    const int64_t p = pen->anchor, q = p + (pen->shape == SHAPE_PAIRS);
    const double scale = sign * pen->weight * (pen->shape == SHAPE_PAIRS ? 0.5 : 1);
    f->offset += scale * ((double)p * (double)q);
    for (int32_t k = 0; k < width; k++) {
        const row_entry one = member(pen, row, first_slack, k);
        if (!form_add(f, one.index, one.index, scale * ((double)one.a * (double)(one.a - p - q)),
                      err))
            return false;
        for (int32_t l = k + 1; l < width; l++) {
            const row_entry other = member(pen, row, first_slack, l);
            if (!form_add(f, one.index, other.index, 2 * scale * ((double)one.a * (double)other.a),
                          err))
                return false;
        }
    }
    return true;
}

/* By its row field or, in a record from elsewhere, by the name. `guess` is tried first. */
static bool find_row(const problem *p, const record *r, size_t guess, size_t *row, error *err)
{
    text name = {0};
    record_decode(record_find(r, "constraint"), &name);
    int64_t stated = 0;
    if (record_int(r, "row", &stated) && stated > 0)
        guess = (size_t)stated - 1;
    size_t tried = 0;
    for (; tried < p->constraint_count; tried++) {
        *row = (guess + tried) % p->constraint_count;
        if (span_is(text_span(&name), p->constraints[*row].name))
            break;
    }
    const bool ok = text_check(&name, err) &&
                    (tried < p->constraint_count ||
                     FAIL_IN(p, r, err, "there is no constraint \"%.*s\"; run qreduce-slack again",
                             SPAN_SHOWN(text_span(&name))));
    text_free(&name);
    return ok;
}

static bool check_fields(const problem *p, const record *r, error *err)
{
    double weight = -1;
    int64_t rho = 0;
    record_number(r, "weight", &weight);
    record_int(r, "rho", &rho);
    return (weight >= 0 && weight <= MAX_MAGNITUDE && rho >= 1 && rho <= MAX_RHO) ||
           FAIL_IN(p, r, err, "a penalty needs a weight from 0 to 1e100 and a rho from 1 to 1e15");
}

bool penalty_locate(const problem *p, const record *r, size_t *row, error *err)
{
    return find_row(p, r, *row, row, err) && check_fields(p, r, err);
}

bool penalty_records(const problem *p, const record **found, error *err)
{
    size_t next = 0;
    for (size_t k = 0; k < p->records.count; k++) {
        const record *const r = &p->records.items[k];
        if (!record_is(r, "penalty"))
            continue;
        if (!cancel_point(r->line.length, err) || !penalty_locate(p, r, &next, err))
            return false;
        found[next++] = r;
    }
    for (size_t k = 0; k < p->constraint_count; k++)
        if (found[k] == NULL)
            return FAIL_IN(p, NULL, err,
                           "constraint \"%s\" has no penalty, which the expanded QUBO needs; run "
                           "qreduce-slack before this tool",
                           p->constraints[k].name);
    return true;
}

penalty penalty_of_record(const record *r, const whole_row *row)
{
    double weight = 0;
    int64_t rho = 1;
    record_number(r, "weight", &weight);
    record_int(r, "rho", &rho);
    if (record_has(r, "shape", "product") && has_product_pattern(row))
        return penalty_design_product(row, rho, weight);
    return penalty_design(row, rho, weight);
}
