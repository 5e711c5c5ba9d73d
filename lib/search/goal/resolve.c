#include "search/goal/resolve.h"

#include "core/base/number.h"

#include <float.h>
#include <math.h>

/* An offset this near to a step, relative to its size or to one step, lies on it. */
#define OFFSET_NOISE (64 * DBL_EPSILON)

/* A percentage is rounded to the decimal places that the objective's values have. */
static double resolve_end(goal_end end, double best_known, const form *f)
{
    if (!end.percent)
        return end.value;
    const double value = end.value * best_known / 100;
    const int32_t places = goal_places(f);
    if (places < 0)
        return value;
    const double scale = number_powers[places], offset = f->offset * scale;
    const bool on_step = fabs(offset - round(offset)) <= OFFSET_NOISE * fmax(fabs(offset), 1);
    const double fraction = on_step ? 0 : offset - floor(offset);
    return (round(value * scale - fraction) + fraction) / scale;
}

goal_limits goal_resolve(const problem *p, size_t which, const goal_range *range, double best_known,
                         double tolerance)
{
    const form *const f = &p->objectives[which].function;
    const double a = resolve_end(range->low, best_known, f);
    const double b = resolve_end(range->high, best_known, f);
    /* Percentages of a negative value come out in the other order. */
    goal_limits g = {which, fmin(a, b), fmax(a, b), tolerance};
    if (isnan(tolerance))
        g.tolerance = goal_default_tolerance(f, g.lower, g.upper);
    return g;
}
