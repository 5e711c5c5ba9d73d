#include "prove/sdp/group_bound.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "core/model/grid.h"

#include <math.h>

/* Whole numbers count in 1 / this. With fewer than 2^24 messages, no sum comes near 2^127. */
enum { PARTS = 1 << 20 };
#define LARGEST_MESSAGE 0x1p70

typedef struct {
    const group_dual *dual;
    int128 *beliefs;
    int128 *kept; /* the rounded messages of one link */
    const literal *ties;
    product_list *products;
} reckoning;

static bool is_fixed(const reckoning *r, int32_t group)
{
    return r->ties != NULL && r->dual->counts[group] == 1 &&
           literal_vertex(r->ties[live_vertex(r->dual, group, 0)]) == 0;
}

/* The slack, times 1 less the sum of the group's variables. That is 0 in a group that is fixed. */
static bool note_product(const reckoning *r, slack_id slack, int32_t group, int128 multiplier,
                         error *err)
{
    const group_model *const g = r->dual->groups;
    if (r->products == NULL || multiplier == 0 || is_fixed(r, group))
        return true;
    const size_t row = (size_t)g->rows[group];
    const slack_product p = {slack, slack_of_row(g->model, row, SIDE_HIGH),
                             (double)multiplier / PARTS / (double)g->model->rows.items[row].high};
    return products_add(r->products, p, err);
}

static slack_id label_slack(const group_model *g, int32_t label)
{
    return literal_of(g->variables[label] + 1, false);
}

static bool take_message(const reckoning *r, const group_link *link, int32_t side, int32_t a,
                         int128 message, error *err)
{
    const group_model *const g = r->dual->groups;
    const int32_t label = g->start[link->groups[side]] + a;
    r->beliefs[label] += message;
    return note_product(r, label_slack(g, label), link->groups[1 - side], message, err);
}

/* A group with one label keeps no message, which makes its line part of the other's profits. */
static bool settle_link(const reckoning *r, const group_link *link, error *err)
{
    const group_dual *const d = r->dual;
    const group_model *const g = d->groups;
    const int32_t side = d->counts[link->groups[1]] == 1, other = 1 - side;
    const int32_t count = d->counts[link->groups[side]], others = d->counts[link->groups[other]];
    const int32_t *const live = live_labels(d, link->groups[side]);
    const size_t strides[2] = {(size_t)group_size(g, link->groups[1]), 1};
    for (int32_t k = 0; k < count; k++) {
        const double message = count > 1 ? d->messages[link->messages[side] + (size_t)live[k]] : 0;
        r->kept[k] = fabs(message) < LARGEST_MESSAGE ? (int128)(message * PARTS) : 0;
        if (!take_message(r, link, side, live[k], r->kept[k], err))
            return false;
    }
    for (int32_t position = 0; position < others; position++) {
        const int32_t b = live_labels(d, link->groups[other])[position];
        const int64_t *const line = g->tables + link->table + (size_t)b * strides[other];
        int128 most = 0;
        for (int32_t k = 0; k < count; k++) {
            const int128 rest = (int128)line[(size_t)live[k] * strides[side]] * PARTS - r->kept[k];
            most = k == 0 || rest > most ? rest : most;
        }
        if (!take_message(r, link, other, b, most, err))
            return false;
    }
    return cancel_point((size_t)count * (size_t)others, err);
}

/* Turns the beliefs into losses. A variable times its own equation takes its rewards away. */
static bool settle_group(const reckoning *r, int32_t group, int128 *total, error *err)
{
    const group_model *const g = r->dual->groups;
    const int32_t *const live = live_labels(r->dual, group), first = g->start[group];
    int128 most = 0;
    for (int32_t k = 0; k < r->dual->counts[group]; k++) {
        int128 *const belief = &r->beliefs[first + live[k]];
        *belief += (int128)g->profits[first + live[k]] * PARTS;
        most = k == 0 || *belief > most ? *belief : most;
    }
    *total += most;
    for (int32_t k = 0; k < r->dual->counts[group]; k++) {
        const int32_t label = first + live[k];
        r->beliefs[label] = most - r->beliefs[label];
        if (!note_product(r, label_slack(g, label), group, (int128)g->rewards[label] * PARTS, err))
            return false;
    }
    return note_product(r, SLACK_ONE, group, most, err);
}

bool group_bound_compute(const group_dual *d, group_bound *bound, const literal *ties,
                         product_list *products, error *err)
{
    const group_model *const g = d->groups;
    reckoning r = {.dual = d, .ties = ties, .products = products};
    bool ok = NEW(r.beliefs, g->start[g->count], err) && NEW(r.kept, g->widest, err);
    free(bound->losses);
    *bound = (group_bound){(int128)g->constant * PARTS, r.beliefs};
    for (size_t k = 0; ok && k < g->link_count; k++)
        ok = settle_link(&r, &g->links[k], err);
    for (int32_t group = 0; ok && group < g->count; group++)
        ok = settle_group(&r, group, &bound->total, err);
    free(r.kept);
    return ok;
}

int64_t group_bound_value(const group_bound *bound, int32_t label)
{
    const int128 total = bound->total - (label != NO_LABEL ? bound->losses[label] : 0);
    const int128 whole = total / PARTS - (total % PARTS < 0), limit = 2 * (int128)SCORE_LIMIT;
    return whole > limit ? INT64_MAX : (int64_t)(whole < -limit ? -limit : whole);
}
