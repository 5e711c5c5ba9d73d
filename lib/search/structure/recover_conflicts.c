/* A pair is a conflict if it costs at least what one of its variables can ever gain. */
#include "search/structure/recover_stages.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "search/structure/recover_slack.h"

#include <math.h>

enum {
    /* More rows than this take more memory than the search gains from them. */
    MOST_CONFLICTS = 2000000,
    GAP_ROUNDS = 4,
};

/* Any objective has some pairs that pass the test. Penalties stand this far above all that fail. */
#define SEPARATION 4.0

/* Raises each variable's stake to what one of its rows may charge for turning it off. */
static void charge_for_row(const penalty_list *list, const recovered_penalty *p, double *stakes)
{
    const row_entry *const entries = recovered_entries(list, p);
    const sum_range allowed = slack_allows(list, p);
    int64_t least = 0, most = 0;
    for (int32_t k = 0; k < p->count - p->slacks; k++)
        *(entries[k].a < 0 ? &least : &most) += entries[k].a;
    for (int32_t k = 0; k < p->count - p->slacks; k++) {
        const double a = (double)entries[k].a;
        if (p->kind == RECOVERED_PRODUCT || (a > 0 ? allowed.low > least : allowed.high < most))
            stakes[entries[k].index] = fmax(stakes[entries[k].index], p->weight * a * a);
    }
}

static void measure_stakes(const residual *r, double *stakes)
{
    for (size_t k = 0; k < r->found.count; k++)
        charge_for_row(&r->found, &r->found.items[k], stakes);
    for (int32_t i = 0; i < r->n; i++) {
        double least = r->linear[i];
        for (size_t k = r->start[i]; k < r->start[i + 1]; k++)
            least += r->value[k] < 0 ? r->value[k] : 0;
        stakes[i] += fmax(-least, 0);
    }
}

static bool is_forbidding(const residual *r, const double *stakes, int32_t i, size_t k)
{
    return r->value[k] > 0 && (r->value[k] >= stakes[i] || r->value[k] >= stakes[r->column[k]]);
}

/* The size above which all pairs are conflicts, with a gap between them and the others. INFINITY if
 * there is none. */
static double find_gap(const residual *r, const double *stakes)
{
    double other = 0;
    for (int32_t i = 0; i < r->n; i++)
        for (size_t k = r->start[i]; k < r->start[i + 1]; k++)
            if (fabs(r->value[k]) > other && !is_forbidding(r, stakes, i, k))
                other = fabs(r->value[k]);
    for (int32_t round = 0; round < GAP_ROUNDS; round++) {
        double within = other;
        size_t beyond = 0;
        for (size_t k = 0; k < r->start[r->n]; k++) {
            within =
                r->value[k] > within && r->value[k] < SEPARATION * other ? r->value[k] : within;
            beyond += r->value[k] > other;
        }
        if (within == other)
            return beyond > 0 && beyond / 2 <= MOST_CONFLICTS ? other : INFINITY;
        other = within;
    }
    return INFINITY;
}

bool take_conflicts(residual *r, error *err)
{
    double *stakes = NULL;
    if (!cancel_point(r->start[r->n], err) || !NEW(stakes, r->n, err))
        return false;
    measure_stakes(r, stakes);
    const double gap = find_gap(r, stakes);
    bool ok = true;
    for (int32_t i = 0; ok && isfinite(gap) && i < r->n; i++) {
        ok = cancel_point(r->start[i + 1] - r->start[i], err);
        for (size_t k = r->start[i]; ok && k < r->start[i + 1]; k++) {
            const row_entry pair[] = {{i, 1}, {r->column[k], 1}};
            const recovered_penalty p = {
                .kind = RECOVERED_CONFLICT, .weight = r->value[k], .count = 2};
            if (r->value[k] > gap)
                ok = residual_take(r, p, pair, err);
        }
    }
    free(stakes);
    return ok;
}
