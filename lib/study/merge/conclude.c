/* What the merged records prove together. */
#include "study/merge/merge.h"

#include "core/model/claims.h"
#include "core/model/frontier_records.h"
#include "core/model/result.h"
#include "core/model/share.h"
#include "core/model/solution.h"
#include "verify/checker/verify.h"

#include <inttypes.h>
#include <math.h>

#define TOOL "qmerge"

static bool has_status(const problem *p, const char *status)
{
    for (size_t k = 0; k < p->records.count; k++)
        if (record_is(&p->records.items[k], "result") &&
            record_has(&p->records.items[k], "status", status))
            return true;
    return false;
}

static bool has_share_value(const problem *p)
{
    for (size_t k = 0; k < p->records.count; k++)
        if (record_is(&p->records.items[k], "share") &&
            record_find(&p->records.items[k], "value").text != NULL)
            return true;
    return false;
}

static result_status status_of(const problem *p, const proof_summary *summary,
                               const split_state *split)
{
    if (isnan(summary->value) &&
        (has_status(p, "infeasible") ||
         (split->count > 0 && split->finished == split->count && !has_share_value(p))))
        return STATUS_INFEASIBLE;
    const bool met = bound_meets_value(p, summary->bound, summary->value);
    if (split->count == 0 || has_status(p, "optimal"))
        return met ? STATUS_OPTIMAL : STATUS_DONE;
    return met && split->finished == split->count ? STATUS_OPTIMAL : STATUS_LIMIT;
}

/* The lemmas of all copies together may prove more than those of any one. */
static bool join_lemmas(const problem *p, const record *head, proof_summary *summary, bool *rests,
                        error *err)
{
    proof_verdict v;
    if (!proof_verify(p, head, &v, err))
        return false;
    *rests = v.infeasible || (summary->status != STATUS_INFEASIBLE &&
                              !problem_prefers(p, v.bound.value, summary->bound.value));
    if (*rests)
        summary->bound = v.bound;
    if (v.infeasible)
        summary->status = STATUS_INFEASIBLE;
    else if (*rests)
        summary->status =
            bound_meets_value(p, v.bound, summary->value) ? STATUS_OPTIMAL : STATUS_LIMIT;
    else if (summary->status == STATUS_DONE)
        summary->status = STATUS_LIMIT;
    return true;
}

bool merge_conclude(problem *p, size_t copies, notice_handler notice, error *err)
{
    proof_summary summary = {.by = TOOL, .bound = NO_BOUND};
    split_state split;
    if (!solutions_best_value(p, &summary.value, err) || !shares_assess(p, &split, err))
        return false;
    summary.bound = problem_claims(p, CLAIMS_ALL, summary.value).bound;
    if (split.complete &&
        (isnan(summary.bound.value) || problem_prefers(p, summary.bound.value, split.bound.value)))
        summary.bound = split.bound;
    summary.status = status_of(p, &summary, &split);
    const record *const head = records_last(&p->records, "proof");
    bool rests_on_lemmas = false;
    if (head != NULL && record_find(head, "row").text == NULL &&
        !join_lemmas(p, head, &summary, &rests_on_lemmas, err))
        return false;
    if (summary.status == STATUS_LIMIT && split.count == 0)
        notice("%s: not proven: some shares of the proof are missing or unfinished", p->name);
    else if (summary.status == STATUS_LIMIT && split.finished == split.count)
        notice("%s: not proven: the shares are finished, but no solution meets their bound",
               p->name);
    else if (summary.status == STATUS_LIMIT)
        notice("%s: not proven: of %" PRId64 " shares, %" PRId64 " are missing and %" PRId64
               " unfinished",
               p->name, split.count, split.count - split.present, split.present - split.finished);
    summary.bound = summary.status == STATUS_INFEASIBLE ? NO_BOUND : summary.bound;
    const monitor watch = monitor_idle();
    record r = proof_result(&summary, &watch);
    record_put_int(&r, "copies", (int64_t)copies);
    if (rests_on_lemmas)
        record_put_encoded(&r, span_of("proof"), record_find(head, "root"));
    if (summary.status == STATUS_OPTIMAL || summary.status == STATUS_INFEASIBLE) {
        frontier_records_remove(p);
        records_remove(&p->records, "share");
    }
    return proof_add(p, &summary, r, NULL, err);
}
