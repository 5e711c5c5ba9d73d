/* The box between two models. */
#include "study/design/design.h"

#include "study/design/coefficients.h"
#include "study/design/match.h"

#include <stdlib.h>

static bool lay_over(const problem *generator, const problem *p, form *f, error *err)
{
    int32_t *const map = match_variables(generator, p, err);
    const constraint *odd = NULL;
    const bool ok = map != NULL && match_form(&generator->objectives[0].function, map, f, err) &&
                    match_constraints(generator, map, p, &odd, err);
    free(map);
    return ok &&
           (odd == NULL || FAIL_IN(generator, NULL, err,
                                   "the constraint \"%s\" is not the same here and in %s; only the "
                                   "objective may vary, so give both models the same constraints",
                                   odd->name, p->origin));
}

bool design_generators(problem *p, const problem *lower, const problem *upper, box *b, error *err)
{
    form one = {0}, other = {0};
    form *const kept = box_form(b, &p->objectives[0].function);
    bool ok = lay_over(lower, p, &one, err) && lay_over(upper, p, &other, err);
    ok = ok && box_recover(b, lower, &one, err);
    if (ok) {
        const form old = *kept;
        *kept = one;
        one = old;
    }
    ok = ok && box_recover(b, upper, &other, err) && box_between(kept, &other, b, err);
    form_free(&one);
    form_free(&other);
    return ok;
}
