/* What a run of qfix claims, verified by running its rules again from the model. */
#include "check/audit.h"

#include "base/number.h"
#include "presolve/fix.h"

#include <inttypes.h>

static bool check_fixing(const problem *p, const record *r, const fix_run *run, int32_t position,
                         error *err)
{
    const presolver *const ps = &run->presolver;
    int64_t index = 0;
    double margin = 0;
    record_int(r, "index", &index);
    if (position >= ps->fixing_count || ps->fixings[position].vertex != index + 1 ||
        record_has(r, "value", "1") != (ps->state[index + 1] > 0))
        return FAIL_IN(p, r, err,
                       "the rules of qfix do not give this fixing of variable %" PRId64
                       " at this place",
                       index);
    const fixing *const f = &ps->fixings[position];
    if (record_has(r, "holds", "every") && !f->in_every_optimum)
        return FAIL_IN(p, r, err, "the fixing is known to hold in one optimum, not in every one");
    return !record_number(r, "margin", &margin) || margin == fix_run_margin(run, f->margin) ||
           FAIL_IN(p, r, err, "the fixing states the margin %s, but it is %s", SHOW(margin),
                   SHOW(fix_run_margin(run, f->margin)));
}

bool check_fix_step(const audit *a, size_t position, error *err)
{
    const problem *const p = a->problem;
    /* A signal must not end the rules early here, or true fixings would seem false. */
    const monitor unhurried = monitor_idle();
    fix_run run;
    bool ok = fix_run_start(p, position,
                            rule_level_named(record_find(&p->records.items[position], "rules")),
                            &unhurried, &run, err);
    int32_t fixings = 0;
    for (size_t k = position + 1;
         ok && k < p->records.count && !record_is(&p->records.items[k], "step"); k++) {
        const record *const r = &p->records.items[k];
        double bound = 0;
        if (record_is(r, "fix") && record_has(r, "by", "qfix"))
            ok = check_fixing(p, r, &run, fixings++, err);
        else if (record_is(r, "bound") && record_has(r, "by", "qfix") &&
                 record_number(r, "value", &bound))
            ok = !problem_prefers(p, fix_run_bound(&run), bound) ||
                 FAIL_IN(p, r, err, "the rules of qfix prove the bound %s, not %s",
                         SHOW(fix_run_bound(&run)), SHOW(bound));
    }
    fix_run_free(&run);
    return ok;
}
