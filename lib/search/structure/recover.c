#include "search/structure/recover.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "search/structure/recover_screen.h"
#include "search/structure/recover_slack.h"
#include "search/structure/recover_stages.h"

#include <math.h>

enum {
    /* Any large model has a few terms that look like a short row. The rows count only if one is
     * this long, or if they hold one variable in so many. */
    CONVINCING_LENGTH = 8,
    COVERED_ONE_IN = 4,
    ROWS_OF_PRODUCT = 3,
};

static bool take_penalties(residual *r, form *surplus, error *err)
{
    if (!take_rows_by_twins(r, err) || !take_products(r, err))
        return false;
    if (!take_rows_by_triangles(r, err) || !take_groups(r, err))
        return false;
    if (!take_surplus(r, surplus, err) || !take_slack_bits(r, err))
        return false;
    return take_conflicts(r, err);
}

/* Overwrites `marks`. */
static bool is_convincing(const residual *r, int32_t *marks)
{
    int64_t covered = 0;
    for (size_t k = 0; k < r->found.count; k++)
        if (r->found.items[k].count >= CONVINCING_LENGTH)
            return true;
    for (size_t k = 0; k < r->found.entry_count; k++)
        covered += marks[r->found.entries[k].index]++ == 0;
    return covered * COVERED_ONE_IN >= r->n;
}

/* Sets each variable's place in the model, which is -1 for a slack bit, and returns their number.
 */
static int32_t place_variables(const residual *r, int32_t *place, int32_t *origin)
{
    memset(place, 0, (size_t)r->n * sizeof *place);
    for (size_t k = 0; k < r->found.count; k++) {
        const recovered_penalty *const p = &r->found.items[k];
        for (int32_t m = p->count - p->slacks; m < p->count; m++)
            place[recovered_entries(&r->found, p)[m].index] = -1;
    }
    int32_t kept = 0;
    for (int32_t i = 0; i < r->n; i++) {
        if (place[i] == 0) {
            place[i] = kept;
            origin[kept++] = i;
        }
    }
    return kept;
}

typedef struct {
    const int32_t *place;
    constraint *items;
    size_t count;
} constraint_builder;

/* Adds nothing if no point breaks the row. */
static bool add_row(constraint_builder *b, const row_entry *entries, int32_t count,
                    sum_range allowed, error *err)
{
    int64_t least = 0, most = 0;
    for (int32_t k = 0; k < count; k++)
        *(entries[k].a < 0 ? &least : &most) += entries[k].a;
    if (allowed.low <= least && allowed.high >= most)
        return true;
    constraint *const c = &b->items[b->count++];
    c->lower = allowed.low > least || allowed.low == allowed.high ? (double)allowed.low : -INFINITY;
    c->upper = allowed.high < most || allowed.low == allowed.high ? (double)allowed.high : INFINITY;
    if (!cancel_point((size_t)count, err) ||
        !RESERVE(c->row.terms, c->row.capacity, (size_t)count, err))
        return false;
    for (int32_t k = 0; k < count; k++) {
        const int32_t i = b->place[entries[k].index];
        c->row.terms[c->row.count++] = (term){i, i, (double)entries[k].a};
    }
    return form_sort(&c->row, err);
}

static bool add_rows(constraint_builder *b, const penalty_list *list, const recovered_penalty *p,
                     error *err)
{
    const row_entry *const e = recovered_entries(list, p);
    if (p->kind == RECOVERED_SQUARE)
        return add_row(b, e, p->count - p->slacks, slack_allows(list, p), err);
    if (p->kind == RECOVERED_CONFLICT)
        return add_row(b, e, 2, (sum_range){0, 1}, err);
    const row_entry below_x[] = {e[2], {e[0].index, -1}}, below_y[] = {e[2], {e[1].index, -1}};
    const row_entry above_both[] = {e[0], e[1], {e[2].index, -1}};
    return add_row(b, below_x, 2, (sum_range){-1, 0}, err) &&
           add_row(b, below_y, 2, (sum_range){-1, 0}, err) &&
           add_row(b, above_both, 3, (sum_range){-1, 1}, err);
}

static bool build_rows(recovered_model *r, const int32_t *place, error *err)
{
    penalty_list *const list = &r->penalties;
    constraint_builder b = {.place = place};
    size_t most = 0;
    for (size_t k = 0; k < list->count; k++)
        most += list->items[k].kind == RECOVERED_PRODUCT ? ROWS_OF_PRODUCT : 1;
    bool ok = NEW(b.items, most, err);
    for (size_t k = 0; ok && k < list->count; k++) {
        const size_t first = b.count;
        ok = add_rows(&b, list, &list->items[k], err);
        list->items[k].row = b.count > first ? first : NO_ROW;
    }
    if (ok)
        return constrained_adopt_rows(&r->model, b.items, b.count, err);
    for (size_t k = 0; k < b.count; k++)
        form_free(&b.items[k].row);
    free(b.items);
    return false;
}

/* Takes the penalties over from the residual. */
static bool build_model(residual *left, double sign, int32_t *place, recovered_model *r, error *err)
{
    assert(left->fill.count == 0);
    if (!NEW(r->origin, r->n, err))
        return false;
    const int32_t kept = place_variables(left, place, r->origin);
    r->model.base = (working_model){
        .n = kept,
        .kept = kept,
        .user_n = kept,
        .sign = sign > 0 ? SENSE_MAX : SENSE_MIN,
        .function.offset = -sign * sum_total(left->offset),
        .rounding = residual_rounding(left),
    };
    r->penalties = left->found;
    left->found = (penalty_list){0};
    return residual_terms(left, place, -sign, &r->model.base.function, err) &&
           build_rows(r, place, err);
}

bool recover(const form *f, int32_t n, double sign, recovered_model *r, error *err)
{
    *r = (recovered_model){.n = n};
    if (!may_hold_penalties(f, n))
        return true;
    residual left;
    int32_t *place = NULL;
    bool ok = residual_build(f, n, sign, &left, err) && take_penalties(&left, &r->surplus, err);
    ok = ok && NEW(place, n, err);
    if (ok && is_convincing(&left, place))
        ok = build_model(&left, sign, place, r, err);
    free(place);
    residual_free(&left);
    if (!ok || !recovered_any(r) || rows_first_impossible(&r->model.rows) < r->model.rows.count)
        recovered_free(r);
    r->n = n;
    return ok;
}

void recovered_free(recovered_model *r)
{
    constrained_free(&r->model);
    free(r->origin);
    free(r->penalties.items);
    free(r->penalties.entries);
    form_free(&r->surplus);
    *r = (recovered_model){0};
}

bool recovered_to_qubo(const recovered_model *r, const point_list *from, point_list *to, error *err)
{
    assert(from->n == r->model.base.n && to->n == r->n);
    for (size_t k = 0; k < from->count; k++) {
        if (!points_add(to, NULL, err))
            return false;
        uint64_t *const x = points_at(to, to->count - 1);
        for (int32_t i = 0; i < from->n; i++)
            bits_put(x, r->origin[i], bits_get(points_at(from, k), i));
        for (size_t m = 0; from->n < to->n && m < r->penalties.count; m++)
            if (r->penalties.items[m].slacks > 0)
                slack_set_best(&r->penalties, &r->penalties.items[m], x);
    }
    return true;
}

bool recovered_from_qubo(const recovered_model *r, const point_list *from, point_list *to,
                         error *err)
{
    assert(from->n == r->n && to->n == r->model.base.n);
    for (size_t k = 0; k < from->count; k++) {
        if (!points_add(to, NULL, err))
            return false;
        for (int32_t i = 0; i < to->n; i++)
            bits_put(points_at(to, to->count - 1), i, bits_get(points_at(from, k), r->origin[i]));
    }
    return true;
}
