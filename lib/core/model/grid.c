#include "core/model/grid.h"

#include "core/base/number.h"

#include <float.h>
#include <math.h>

/* How far a coefficient may lie from a decimal, relative to its size: a few roundings. */
#define DECIMAL_NOISE (16 * DBL_EPSILON)
/* A coefficient may be what is left of larger ones, but of no more than so many units. */
#define CANCELLED_UNITS 1e4
/* With more digits than this, any real would pass for a decimal. */
#define DECIMAL_LIMIT 1e12

/* More bits round less, and leave less room below SCORE_LIMIT for the sums of a few scores. */
enum { ROUNDED_GRID_BITS = 58 };

static int64_t common_divisor(const form *f, double scale)
{
    int64_t divisor = 0;
    for (size_t k = 0; k < f->count && divisor != 1; k++)
        divisor = gcd64(divisor, round64(f->terms[k].value * scale));
    return max64(divisor, 1);
}

static bool is_decimal(double size, double typical, int32_t places)
{
    const double scale = number_powers[places];
    return fabs(size * scale - (double)round64(size * scale)) <=
           DECIMAL_NOISE * (size * scale + fmin(typical * scale, CANCELLED_UNITS));
}

/* The fewest decimal places that write every coefficient, or -1. */
static int32_t count_places(const form *f, double typical, double magnitude)
{
    double largest = 0;
    for (size_t k = 0; k < f->count; k++)
        largest = fmax(largest, fabs(f->terms[k].value));
    size_t k = 0;
    for (int32_t places = 0; places < NUMBER_EXACT_POWERS; places++) {
        if (largest * number_powers[places] > DECIMAL_LIMIT ||
            magnitude * number_powers[places] > EXACT_LIMIT)
            break;
        while (k < f->count && is_decimal(fabs(f->terms[k].value), typical, places))
            k++;
        if (k == f->count)
            return places;
    }
    return -1;
}

grid grid_choose(const form *f)
{
    const form terms = {.terms = f->terms, .count = f->count};
    const form_size size = form_measure(&terms);
    const double count = (double)f->count;
    grid g = {.kind = GRID_WHOLE, .typical = size.magnitude / fmax(count, 1)};
    const double summing = 2 * DBL_EPSILON * (size.magnitude + fabs(f->offset));
    if (form_is_exact(size) && is_whole(f->offset)) {
        g.unit = (double)common_divisor(f, 1);
        return g;
    }
    g.places = form_is_exact(size) ? 0 : count_places(f, g.typical, size.magnitude);
    if (g.places >= 0) {
        g.kind = GRID_DECIMAL;
        g.unit = (double)common_divisor(f, number_powers[g.places]) / number_powers[g.places];
        g.error = summing + 2 * DECIMAL_NOISE * size.magnitude;
        return g;
    }
    int exponent = 0;
    frexp(size.magnitude, &exponent);
    g.kind = GRID_ROUNDED;
    g.unit = fmax(ldexp(1, exponent - ROUNDED_GRID_BITS), DBL_TRUE_MIN);
    g.error = summing + count * g.unit / 2;
    return g;
}

grid_residual grid_measure_residual(const grid *g, const form *f, double sign)
{
    if (g->kind == GRID_WHOLE)
        return (grid_residual){0, 0};
    /* A value's own sum errs by the square of what a plain sum would. */
    const double summing = ((double)f->count + 8) * DBL_EPSILON;
    const double noise = summing * summing * form_measure(f).magnitude + DBL_MIN;
    grid_residual r = {noise, noise};
    for (size_t k = 0; k < f->count; k++) {
        const double c = sign * f->terms[k].value;
        const double rest = fma(-(double)grid_round(g, c), g->unit, c);
        r.above += rest > 0 ? rest : 0;
        r.below -= rest < 0 ? rest : 0;
    }
    return (grid_residual){r.above * (1 + summing), r.below * (1 + summing)};
}

double grid_optimum_loss(const form *f)
{
    const grid g = grid_choose(f);
    const grid_residual r = grid_measure_residual(&g, f, 1);
    if (g.kind != GRID_ROUNDED)
        return r.above + r.below;
    /* Each term stands in two rows, a field is worth a quarter of the unit, and it may pull either
     * way. The size gets one unit more for each term, which may have been rounded up. */
    const int64_t count = (int64_t)f->count;
    const int64_t size = round64(g.typical * (double)count / g.unit) + count;
    return r.above + r.below + g.unit * (double)grid_field_noise(size, count + 1);
}

int64_t grid_at_least(const grid *g, double value)
{
    const double score = ceil(value / g->unit);
    return (int64_t)fmin(fmax(score, -(double)SCORE_LIMIT), (double)SCORE_LIMIT);
}
