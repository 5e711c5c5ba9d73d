/* Predictions. Their models are not in the stream, so their figures can only be compared with one
 * another, with the surface and with the box. */
#include "study/check/study_audit.h"

#include "core/base/number.h"
#include "study/surface/predict.h"

#include <math.h>

/* What holds for every model inside the box, if its offset is that of the centre or varies. */
typedef struct {
    double constant, standard_error;
    double swing;                     /* the most by which an estimate differs from the constant */
    double least_simple, most_simple; /* the range of the simple bound */
    bool offset_varies;
} surface_limits;

static double number_in(const record *r, const char *key)
{
    double value = NAN;
    record_number(r, key, &value);
    return value;
}

static double simple_at_ends(const study_audit *c, bool high)
{
    objective *const o = &c->scenario.objectives[0];
    for (size_t k = 0; k < c->study.box.count; k++) {
        const range *const r = &c->study.box.ranges[k];
        *range_slot(r, &o->function) = high ? r->high : r->low;
    }
    return simple_bound(&o->function, o->sense);
}

static surface_limits measure(const study_audit *c, const record *surface)
{
    const record_list *const all = &c->audit->problem->records;
    const box *const b = &c->study.box;
    surface_limits s = {.constant = number_in(surface, "constant"),
                        .standard_error = number_in(surface, "stderr"),
                        .offset_varies = b->count > 0 && b->ranges[0].i == OFFSET_INDEX};
    /* The terms of an integer's bits need not all rise with its coefficient. */
    s.least_simple = b->user != NULL ? -INFINITY : simple_at_ends(c, false);
    s.most_simple = b->user != NULL ? INFINITY : simple_at_ends(c, true);
    for (size_t k = 0; k < all->count; k++)
        if (record_is(&all->items[k], "effect"))
            s.swing += fabs(number_in(&all->items[k], "coefficient"));
    s.swing = records_count(all, "effect") == b->count ? s.swing : INFINITY;
    return s;
}

/* An offset that did not vary may have moved, and with it the estimate and the bound alike. */
static bool fits_box(const surface_limits *s, double estimate, double simple, double noise)
{
    double least = estimate - s->constant - s->swing, most = estimate - s->constant + s->swing;
    if (s->offset_varies) {
        least = fmax(least, 0);
        most = fmin(most, 0);
    }
    if (!isnan(simple)) {
        least = fmax(least, simple - s->most_simple);
        most = fmin(most, simple - s->least_simple);
    }
    return least <= most + noise;
}

static bool check_prediction(const study_audit *c, const surface_limits *s, double rounding,
                             const record *r, error *err)
{
    const problem *const p = c->audit->problem;
    const double sign = p->objectives[0].sense, margin = STANDARD_ERRORS * s->standard_error;
    const double estimate = number_in(r, "estimate"), actual = number_in(r, "actual");
    const double simple = number_in(r, "simple"), fixed = number_in(r, "fixed");
    const double scale = fabs(s->constant) + fabs(estimate) + margin + fmax(fabs(simple), 0);
    const double noise = scale / number_powers[PREDICTION_DIGITS - 2] + rounding;
    if (!study_compare(c, r, "lower", estimate - margin, noise, err) ||
        !study_compare(c, r, "upper", estimate + margin, noise, err))
        return false;
    if (sign * (fixed - simple) > noise)
        return FAIL_IN(p, r, err, "fixing cannot loosen the bound simple=%s to fixed=%s",
                       SHOW(simple), SHOW(fixed));
    if (sign * (actual - simple) > noise || sign * (actual - fixed) > noise)
        return FAIL_IN(p, r, err, "the actual value %s is beyond a bound of the prediction",
                       SHOW(actual));
    if (record_has(r, "inside", "yes") && !fits_box(s, estimate, simple, noise))
        return FAIL_IN(p, r, err, "no model inside the box has this estimate and simple bound");
    return audit_unverified(c->audit, r, "predictions, whose models are not in the stream", err);
}

bool check_predictions(study_audit *c, error *err)
{
    const problem *const p = c->audit->problem;
    const record *const surface = records_last(&p->records, "surface");
    const record *const last = records_last(&p->records, "prediction");
    if (last == NULL)
        return true;
    if (surface == NULL)
        return FAIL_IN(p, last, err, "there is no surface for this prediction");
    const surface_limits s = measure(c, surface);
    const double rounding = study_rounding(c);
    for (const record *r = p->records.items; r <= last; r++)
        if (record_is(r, "prediction") && !check_prediction(c, &s, rounding, r, err))
            return false;
    return true;
}
