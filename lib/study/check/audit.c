#include "study/check/audit.h"

#include "core/base/memory.h"

#include <math.h>

bool audit_unverified(audit *a, const record *r, const char *what, error *err)
{
    check_findings *const f = a->findings;
    const span by = record_find(r, "by");
    for (size_t k = 0; k < f->count; k++)
        if (strcmp(f->unverified[k].what, what) == 0 &&
            span_equal(record_kind(f->unverified[k].record), record_kind(r)) &&
            span_equal(record_find(f->unverified[k].record, "by"), by))
            return true;
    if (!RESERVE(f->unverified, f->capacity, f->count + 1, err))
        return false;
    f->unverified[f->count++] = (unverified_claim){r, what};
    return true;
}

void audit_prove(audit *a, objective_bound bound, size_t fixings)
{
    const problem *const p = a->problem;
    const double sign = p->objectives[0].sense;
    if (form_is_exact(form_measure(&p->objectives[0].function)))
        bound = bound_at(sign * floor(sign * bound.value));
    if (fixings <= a->sound_fixings &&
        (isnan(a->proven.value) || problem_prefers(p, a->proven.value, bound.value)))
        a->proven = bound;
}

bool audit_is_suspect(const audit *a, const record *r)
{
    assert((size_t)(r - a->problem->records.items) < a->problem->records.count);
    return a->faults[r - a->problem->records.items] != FAULT_NONE;
}

const record *audit_step_above(const audit *a, const record *r, const char *tool)
{
    while (r > a->problem->records.items)
        if (record_is_step_of(--r, span_of(tool)))
            return r;
    return NULL;
}

bool audit_has_step_below(const audit *a, const record *r, const char *tool)
{
    for (; r < a->problem->records.items + a->problem->records.count; r++)
        if (record_is_step_of(r, span_of(tool)))
            return true;
    return false;
}

bool audit_is_selected_after(const audit *a, const record *r)
{
    const record_list *const all = &a->problem->records;
    bool selected = false;
    for (const record *step = all->items; step < all->items + all->count; step++) {
        const bool selects = record_is(step, "step") && record_find(step, "select").text != NULL;
        selected |= selects;
        /* qmerge 0.1.0 kept only the first of the copies' equal selections. */
        if (step > r && (selects || (selected && step_is_old(step) &&
                                     record_is_step_of(step, span_of("qmerge")))))
            return true;
    }
    return false;
}
