/* How far qcheck has verified a problem's claims, and which of them are suspect. */
#include "front/report/sections.h"

#include "core/base/memory.h"
#include "core/model/claims.h"
#include "core/model/suspect.h"

static bool needs_checking(const record *r)
{
    static const char *const kinds[] = {"solution", "bound", "result",    "fix",
                                        "share",    "study", "prediction"};
    for (size_t k = 0; k < COUNT_OF(kinds); k++)
        if (record_is(r, kinds[k]))
            return true;
    return false;
}

check_state problem_check_state(const problem *p)
{
    check_state state = CHECK_NEEDLESS;
    for (size_t k = 0; k < p->records.count; k++) {
        const record *const r = &p->records.items[k];
        if (needs_checking(r))
            state = CHECK_MISSING;
        else if (state != CHECK_NEEDLESS && record_is_step_of(r, span_of("qcheck")))
            state = step_is_old(r) ? CHECK_MISSING : CHECK_COMPLETE;
        else if (state == CHECK_COMPLETE && record_is(r, "unverified"))
            state = CHECK_PARTIAL;
    }
    return state;
}

static bool is_verified(const problem_view *v, const record *claim)
{
    if (problem_check_state(v->problem) < CHECK_PARTIAL)
        return false;
    for (const record *r = NULL; (r = view_next(v, "unverified", r)) != NULL;)
        if (span_equal(record_find(r, "kind"), record_kind(claim)) &&
            span_equal(record_find(r, "by"), record_find(claim, "by")))
            return false;
    return true;
}

/* Solvers take fixings on trust, and only those of qfix have a rule and a step above them. */
static bool has_foreign_fixing(const problem *p)
{
    bool after_qfix = false;
    for (size_t k = 0; k < p->records.count; k++) {
        const record *const r = &p->records.items[k];
        after_qfix |= record_is_step_of(r, span_of("qfix"));
        if (record_is(r, "fix") && (!after_qfix || record_find(r, "rule").text == NULL))
            return true;
    }
    return false;
}

static bool is_our_own(const problem_view *v, const record *claim)
{
    /* These claim only what they have enumerated, or what a single constraint shows. */
    if (span_among(record_find(claim, "by"), "qtabu-goal qcontinuous qreduce-slack"))
        return true;
    const optimum_claims own = problem_claims(v->problem, CLAIMS_OWN, v->value);
    if (claim == v->optimal)
        return own.optimal != NULL;
    return claim == v->infeasible ? own.infeasible != NULL : claim == own.tightest;
}

claim_support support_of_claim(const problem_view *v, const record *claim)
{
    if (is_verified(v, claim))
        return CLAIM_VERIFIED;
    return is_our_own(v, claim) && !has_foreign_fixing(v->problem) ? CLAIM_PROVEN : CLAIM_ON_TRUST;
}

static bool is_named_above(const problem_view *v, const record *r)
{
    for (const record *other = NULL; (other = view_next(v, "unverified", other)) != r;)
        if (span_equal(record_find(other, "what"), record_find(r, "what")))
            return true;
    return false;
}

void section_check(const problem_view *v, block_list *s)
{
    const check_state state = problem_check_state(v->problem);
    if (state == CHECK_NEEDLESS)
        return;
    text *const out = blocks_add_fact(s, "Checked");
    text_add(out, state == CHECK_MISSING    ? "no; put qcheck before qreport"
                  : state == CHECK_COMPLETE ? "yes, all by qcheck"
                                            : "in part; qcheck could not verify ");
    const char *separator = "";
    for (const record *r = NULL;
         state == CHECK_PARTIAL && (r = view_next(v, "unverified", r)) != NULL;) {
        if (!is_named_above(v, r)) {
            say_if_present(out, separator, r, "what");
            separator = "; ";
        }
    }
    text_add(out, "\n");
}

void section_faults(const bool found[FAULT_COUNT], block_list *s)
{
    for (int32_t fault = 0; fault < FAULT_COUNT; fault++)
        if (found[fault])
            text_format(blocks_add_warning(s), "%s\n", fault_warning((release_fault)fault));
}
