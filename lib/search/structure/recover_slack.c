#include "search/structure/recover_slack.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "core/base/order.h"
#include "search/structure/recover_stages.h"

#include <math.h>

#define TARGET_NOISE 1e-12

static int by_target(const void *left, const void *right)
{
    const slack_candidate *const a = left, *const b = right;
    return a->target != b->target ? ORDER(a->target, b->target)
                                  : ORDER(a->entry.index, b->entry.index);
}

static int by_size(const void *left, const void *right)
{
    const row_entry a = ((const slack_candidate *)left)->entry;
    const row_entry b = ((const slack_candidate *)right)->entry;
    return abs64(a.a) != abs64(b.a) ? ORDER(abs64(a.a), abs64(b.a)) : ORDER(a.index, b.index);
}

static bool targets_agree(double a, double b)
{
    return fabs(a - b) <= TARGET_NOISE * fmax(fabs(a), 1);
}

int32_t choose_slack(slack_candidate *candidates, int32_t count)
{
    qsort(candidates, (size_t)count, sizeof *candidates, by_target);
    int32_t best_first = 0, best_count = 0;
    int64_t best_reach = 0;
    bool best_whole = false;
    for (int32_t first = 0, end = 0; first < count; first = end) {
        const double target = candidates[first].target;
        for (end = first + 1; end < count && targets_agree(target, candidates[end].target);)
            end++;
        qsort(candidates + first, (size_t)(end - first), sizeof *candidates, by_size);
        int64_t reach = 0;
        int32_t used = 0;
        while (first + used < end && abs64(candidates[first + used].entry.a) <= reach + 1)
            reach += abs64(candidates[first + used++].entry.a);
        /* Off a whole target the bits have a price, and only a binary code marks them as slack. */
        const bool whole = targets_agree(target, round(target));
        if (used == 0 || (!whole && reach == used))
            continue;
        if (whole != best_whole ? whole : reach > best_reach) {
            best_first = first;
            best_count = used;
            best_reach = reach;
            best_whole = whole;
        }
    }
    for (int32_t k = 0; k < best_count; k++) {
        const slack_candidate displaced = candidates[k];
        candidates[k] = candidates[best_first + k];
        candidates[best_first + k] = displaced;
    }
    return best_count;
}

sum_range slack_allows(const penalty_list *list, const recovered_penalty *p)
{
    const row_entry *const entries = recovered_entries(list, p);
    sum_range range = {p->target, p->target};
    for (int32_t k = p->count - p->slacks; k < p->count; k++) {
        range.low -= max64(entries[k].a, 0);
        range.high -= min64(entries[k].a, 0);
    }
    return range;
}

void slack_set_best(const penalty_list *list, const recovered_penalty *p, uint64_t *x)
{
    const row_entry *const entries = recovered_entries(list, p);
    int64_t missing = slack_allows(list, p).high;
    for (int32_t k = 0; k < p->count - p->slacks; k++)
        missing -= entries[k].a * bits_get(x, entries[k].index);
    /* No bit is more than 1 above the sum of the smaller ones, so the largest can go first. */
    for (int32_t k = p->count - 1; k >= p->count - p->slacks; k--) {
        const bool adds = abs64(entries[k].a) <= missing;
        missing -= adds ? abs64(entries[k].a) : 0;
        bits_put(x, entries[k].index, adds == (entries[k].a > 0));
    }
}

/* A price on the slack's value is one on the row's sum, and moves to the other variables. */
static void tilt(residual *r, recovered_penalty *p, double price)
{
    const row_entry *const entries = recovered_entries(&r->found, p);
    p->tilt = price;
    for (int32_t k = 0; k < p->count; k++)
        residual_subtract_linear(r, entries[k].index, price * (double)entries[k].a);
    sum_add(&r->offset, price * (double)p->target);
    r->magnitude += fabs(price * (double)p->target);
    r->subtractions++;
}

/* `uses` counts the penalties of each variable. A slack bit's count becomes 0. */
static void split_off_slack(residual *r, recovered_penalty *p, int32_t *uses,
                            slack_candidate *candidates)
{
    row_entry *const entries = recovered_entries(&r->found, p);
    int32_t count = 0;
    for (int32_t k = 0; k < p->count; k++) {
        const double price = r->linear[entries[k].index] / (double)entries[k].a;
        if (uses[entries[k].index] == 1 && fabs(price) < p->weight &&
            residual_degree(r, entries[k].index) == 0)
            candidates[count++] = (slack_candidate){entries[k], -price / (2 * p->weight)};
    }
    const int32_t slacks = choose_slack(candidates, count);
    if (slacks == 0 || slacks == p->count)
        return;
    const double price = r->linear[candidates[0].entry.index] * (double)candidates[0].entry.a;
    for (int32_t k = 0; r->whole && k < slacks; k++)
        if (r->linear[candidates[k].entry.index] != price * (double)candidates[k].entry.a)
            return;
    tilt(r, p, price);
    for (int32_t k = 0; k < slacks; k++) {
        const int32_t i = candidates[k].entry.index;
        r->dropped += fabs(r->linear[i]);
        r->linear[i] = 0;
        uses[i] = 0;
    }
    int32_t kept = 0;
    for (int32_t k = 0; k < p->count; k++)
        if (uses[entries[k].index] > 0)
            entries[kept++] = entries[k];
    for (int32_t k = 0; k < slacks; k++)
        entries[kept + k] = candidates[k].entry;
    p->slacks = slacks;
}

bool take_slack_bits(residual *r, error *err)
{
    int32_t *uses = NULL;
    slack_candidate *candidates = NULL;
    assert(r->fill.count == 0);
    if (r->found.count == 0)
        return true;
    bool ok = NEW(uses, r->n, err) && NEW(candidates, r->n, err);
    for (size_t k = 0; ok && k < r->found.entry_count; k++)
        uses[r->found.entries[k].index]++;
    for (size_t k = 0; ok && k < r->found.count; k++) {
        ok = cancel_point((size_t)r->found.items[k].count, err);
        if (ok && r->found.items[k].kind == RECOVERED_SQUARE)
            split_off_slack(r, &r->found.items[k], uses, candidates);
    }
    free(uses);
    free(candidates);
    return ok;
}
