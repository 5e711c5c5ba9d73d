/* The proofs of qbnb --proof, and whether they bear out the results that name them. */
#include "study/check/audit.h"

#include "core/base/number.h"
#include "verify/checker/verify.h"

#include <math.h>

/* Earlier results may rest on lemmas that another share has taken with it. */
static const record *last_result_of(const problem *p, const record *head)
{
    for (size_t k = p->records.count; k-- > 0;) {
        const record *const r = &p->records.items[k];
        if (record_is(r, "result") &&
            span_equal(record_find(r, "proof"), record_find(head, "root")))
            return r;
    }
    return NULL;
}

static bool bears_out(const problem *p, const proof_verdict *v, const record *result)
{
    const double claim = record_bound(result, "bound").value;
    if (v->infeasible || record_has(result, "status", "infeasible"))
        return v->infeasible;
    return !problem_prefers(p, v->bound.value, claim) || bound_meets_value(p, v->bound, claim);
}

static bool refuse(const problem *p, const proof_verdict *v, const record *result, error *err)
{
    const proof_place *const at = &v->weakest;
    const bool infeasible = record_has(result, "status", "infeasible");
    return FAIL_IN(
        p, at->lemma != NULL ? at->lemma : result, err,
        "the proof fails at node %s: %s%s leaves the bound at %s, but the result says %s", at->node,
        at->step != NULL ? "its step " : "it has no lemma, which", at->step != NULL ? at->step : "",
        SHOW(v->bound.value),
        infeasible ? "infeasible" : SHOW(record_bound(result, "bound").value));
}

static bool check_proof(audit *a, const record *head, error *err)
{
    const problem *const p = a->problem;
    const record *const result = last_result_of(p, head);
    proof_verdict v;
    if (!proof_verify(p, head, &v, err))
        return false;
    if (result != NULL && !bears_out(p, &v, result))
        return refuse(p, &v, result, err);
    if (v.infeasible)
        a->proven_infeasible = true;
    else
        audit_prove(a, v.bound, 0);
    const bool solution_refutes_proof =
        !isnan(a->best) && (v.infeasible || value_beats(p, a->best, v.bound.value));
    return GUARD(!solution_refutes_proof, err);
}

bool check_proofs(audit *a, error *err)
{
    const record_list *const all = &a->problem->records;
    for (size_t k = 0; k < all->count; k++) {
        const record *const r = &all->items[k];
        if (record_is(r, "proof") && record_find(r, "row").text == NULL && !check_proof(a, r, err))
            return false;
    }
    return true;
}
