/* The regrets of a worst-case study. A solution's worst scenario follows from the box. */
#include "study/check/study_audit.h"

#include "core/base/number.h"
#include "core/model/evaluate.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

/* `rival` is x itself if the record names none. */
static bool check_figures(const study_audit *c, const record *r, const uint64_t *x,
                          const uint64_t *rival, error *err)
{
    const problem *const p = &c->scenario;
    objective *const o = &p->objectives[0];
    if (!design_set_worst(&c->study.box, x, o, err))
        return false;
    const double own = form_value(&o->function, x), loss = scenario_loss(o, x, rival);
    double value = 0, most = NAN;
    record_number(r, "value", &value);
    record_number(r, "most", &most);
    if (rival == x && value != 0)
        return FAIL_IN(p, r, err, "a regret of %s needs the rival that shows it", SHOW(value));
    if (!study_compare(c, r, "own", own, c->noise, err) ||
        !study_compare(c, r, "value", loss, c->noise, err))
        return false;
    if (most < value)
        return FAIL_IN(p, r, err, "the regret is at least %s, so it is not at most %s", SHOW(value),
                       SHOW(most));
    if (record_has(r, "exact", "yes"))
        return check_scenario_limit(c, r, form_value(&o->function, rival), rival, err);
    /* It is the rounded difference of a bound and `own`. */
    const double limit = own + (double)o->sense * most * (1 + 2 * DBL_EPSILON);
    return isnan(most) || check_scenario_limit(c, r, limit, rival, err);
}

static bool check_regret(const study_audit *c, const record *r, error *err)
{
    uint64_t *x = NULL, *rival = NULL;
    const bool named = record_find(r, "rival").text != NULL;
    const bool ok = study_feasible_point(c, r, "x", &x, err) &&
                    (!named || study_feasible_point(c, r, "rival", &rival, err)) &&
                    check_figures(c, r, x, named ? rival : x, err);
    free(x);
    free(rival);
    return ok;
}

bool check_regrets(study_audit *c, error *err)
{
    const problem *const p = c->audit->problem;
    int64_t count = 0, unproven = 0, last_row = 0;
    for (size_t k = 0; k < p->records.count; k++) {
        const record *const r = &p->records.items[k];
        int64_t row = last_row + 1;
        if (!record_is(r, "regret"))
            continue;
        record_int(r, "row", &row);
        if (row <= last_row || row > c->study.rows || row == INT64_MAX)
            return FAIL_IN(p, r, err, "the regrets must have rising rows from 1 to %" PRId64,
                           c->study.rows);
        if (++count > c->solved)
            return FAIL_IN(p, r, err, "there are more regrets than solved rows");
        if (!check_regret(c, r, err))
            return false;
        last_row = row;
        unproven += !record_has(r, "exact", "yes");
    }
    if (count == 0 && c->solved > 0)
        return audit_unverified(c->audit, c->head, UNVERIFIED_FINDINGS, err);
    return study_compare(c, c->head, "solved", (double)count, 0, err) &&
           study_compare(c, c->head, "unproven", (double)unproven, 0, err) &&
           study_compare(c, c->head, "improved", 0, 0, err);
}
