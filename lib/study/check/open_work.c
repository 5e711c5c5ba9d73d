/* Open nodes and shares: that they are whole, and agree with each other and with the solutions. */
#include "study/check/audit.h"

#include "core/base/number.h"
#include "core/model/frontier_records.h"
#include "core/model/share.h"

#include <math.h>

static bool check_share(audit *a, const record *r, error *err)
{
    const problem *const p = a->problem;
    const objective_bound bound = record_bound(r, "bound");
    double value = NAN;
    record_number(r, "value", &value);
    if (value_beats(p, value, bound.value))
        return FAIL_IN(p, r, err, "the share's bound %s is false: its own value is %s",
                       SHOW(bound.value), SHOW(value));
    if (record_has(r, "finished", "yes") && !isnan(value) &&
        !bound_within_rounding(p, bound, value))
        return FAIL_IN(p, r, err, "the share is called finished, but its bound is not its value");
    if (!isnan(value) && (isnan(a->best) || value_beats(p, value, a->best)) &&
        !audit_is_selected_after(a, r))
        return FAIL_IN(p, r, err, "the share states the value %s, which no solution reaches",
                       SHOW(value));
    return audit_unverified(a, r, UNVERIFIED_TREE, err);
}

static bool check_shares(audit *a, error *err)
{
    const problem *const p = a->problem;
    for (size_t k = 0; k < p->records.count; k++)
        if (record_is(&p->records.items[k], "share") && !check_share(a, &p->records.items[k], err))
            return false;
    split_state split;
    if (!shares_assess(p, &split, err))
        return false;
    return !split.complete || !value_beats(p, a->best, split.bound.value) ||
           FAIL_IN(p, records_last(&p->records, "share"), err,
                   "the shares' bound %s is false: a solution has the value %s",
                   SHOW(split.bound.value), SHOW(a->best));
}

static bool check_trees(audit *a, const stored_trees *trees, error *err)
{
    const problem *const p = a->problem;
    if (trees->stray != NULL)
        return FAIL_IN(p, trees->stray, err, "the node has lost its tree record");
    for (size_t k = 0; k < trees->count; k++) {
        const stored_tree *const t = &trees->items[k];
        if (!t->sound && !stored_tree_was_thinned(p, t))
            return stored_tree_refuse(p, t, err);
        if (!audit_unverified(a, t->head, UNVERIFIED_TREE, err))
            return false;
    }
    return true;
}

bool check_open_work(audit *a, error *err)
{
    stored_trees trees;
    const bool ok = stored_trees_read(a->problem, &trees, err) && check_trees(a, &trees, err);
    stored_trees_free(&trees);
    return ok && check_shares(a, err);
}
