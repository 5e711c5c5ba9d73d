#include "core/model/working.h"

#include "core/base/arithmetic.h"
#include "core/base/memory.h"
#include "core/model/grid.h"

#include <float.h>
#include <math.h>

enum { FIXED = -1 };

/* An expansion is sorted in a copy, and its user needs as much again. */
enum { COPIES_OF_EXPANSION = 4 };

static bool substitute(const form *user, const int32_t *place, working_model *w, error *err)
{
    exact_sum offset = {user->offset, 0};
    for (size_t k = 0; k < user->count; k++) {
        const term t = user->terms[k];
        const int32_t i = place[t.i], j = place[t.j];
        if ((i == FIXED && !bits_get(w->fixed_on, t.i)) ||
            (j == FIXED && !bits_get(w->fixed_on, t.j)))
            continue;
        if (i == FIXED && j == FIXED)
            sum_add(&offset, t.value);
        else if (!form_add(&w->function, i == FIXED ? j : i, j == FIXED ? i : j, t.value, err))
            return false;
    }
    w->function.offset = sum_total(offset);
    const form_size size = form_measure(user);
    const double summing = (double)user->count * DBL_EPSILON;
    double lost = sum_rounding(offset);
    const bool ok = form_normalise_measured(&w->function, &lost, err);
    if (!form_is_exact(size))
        w->rounding += lost * (1 + summing) + summing * summing * size.magnitude;
    return ok;
}

/* Presolve breaks ties on a grid, so such a fixing keeps an optimum only to the grid's rounding. */
static bool may_break_ties(const problem *p, size_t fixings)
{
    for (size_t k = 0; k < p->records.count && fixings > 0; k++) {
        const record *const r = &p->records.items[k];
        if (record_is(r, "fix") && fixings-- > 0 && !record_has(r, "holds", "every"))
            return true;
    }
    return false;
}

static bool remove_fixed(const problem *p, size_t fixings, working_model *w, error *err)
{
    if (fixings == NO_FIXINGS || records_last(&p->records, "fix") == NULL)
        return true;
    form whole = w->function;
    const bool borrowed = w->borrowed;
    const int32_t extent = w->n;
    int32_t *place = NULL;
    int8_t *states = NULL;
    w->function = (form){0};
    w->borrowed = false;
    w->n = 0;
    bool ok = NEW(w->user_index, extent, err) && NEW(w->fixed_on, bits_words(extent), err) &&
              NEW(place, extent, err) && NEW(states, extent, err) &&
              problem_fixings(p, fixings, states, err);
    for (int32_t i = 0; ok && i < extent; i++) {
        bits_put(w->fixed_on, i, states[i] > 0);
        place[i] = states[i] != 0 ? FIXED : w->n;
        if (states[i] == 0)
            w->user_index[w->n++] = i;
    }
    w->kept = w->n - (extent - p->n);
    if (may_break_ties(p, fixings))
        w->rounding += grid_optimum_loss(&p->objectives[0].function);
    ok = ok && substitute(&whole, place, w, err);
    if (!borrowed)
        form_free(&whole);
    free(states);
    free(place);
    return ok;
}

/* Lists the slack bits, and refuses an expansion that cannot be held. */
static bool plan_expansion(const problem *p, working_model *w, size_t *room, error *err)
{
    form_size size = form_measure(&w->function);
    double terms = (double)w->function.count, slacks = 0;
    for (size_t k = 0; k < w->rows.count; k++) {
        const penalty *const pen = &w->penalties[k];
        terms += penalty_pairs(pen, &w->rows.items[k]) + w->rows.items[k].count + pen->slacks;
        slacks += pen->slacks;
        expansion_add(&size, pen, &w->rows.items[k]);
        w->residual += penalty_residual(pen);
    }
    if (COPIES_OF_EXPANSION * terms * sizeof(term) > memory_installed() ||
        p->n + slacks > MAX_VARIABLES)
        return FAIL_IN(p, NULL, err,
                       "the penalties expand to %.3g terms and %.0f slack bits, more than this "
                       "machine can hold; qtabu-goal and qcontinuous need no expansion",
                       terms, slacks);
    if (!(size.magnitude < MAX_MAGNITUDE))
        return FAIL_IN(p, NULL, err, "the penalties overflow; use a smaller weight");
    w->rounding = expansion_rounding(size, w->rows.count);
    *room = (size_t)terms;
    return NEW(w->slacks, slacks, err);
}

static bool add_penalties(const problem *p, working_model *w, error *err)
{
    const form user = w->function;
    size_t room = 0;
    if (!plan_expansion(p, w, &room, err))
        return false;
    w->function = (form){.offset = user.offset, .count = user.count, .capacity = room};
    w->borrowed = false;
    if (!NEW(w->function.terms, room, err))
        return false;
    for (size_t k = 0; k < user.count; k++)
        w->function.terms[k] = user.terms[k];
    for (size_t k = 0; k < w->rows.count; k++) {
        const penalty *const pen = &w->penalties[k];
        if (!penalty_expand(pen, &w->rows.items[k], w->n, -(double)w->sign, &w->function, err))
            return false;
        for (int32_t bit = 0; bit < pen->slacks; bit++)
            w->slacks[w->n++ - p->n] = (slack_bit){k, bit, penalty_slack_step(pen, bit)};
    }
    if (!form_normalise(&w->function, err))
        return false;
    form_drop_zeros(&w->function);
    return true;
}

static bool list_rows(const problem *p, working_model *w, error *err)
{
    return rows_build(p->constraints, p->constraint_count, &w->rows, err) &&
           NEW(w->penalties, p->constraint_count, err);
}

working_model working_view(const problem *p, size_t which)
{
    assert(which < p->objective_count);
    ASSERT_COSTLY(form_is_normalised(&p->objectives[which].function));
    const objective *const o = &p->objectives[which];
    return (working_model){.n = p->n,
                           .kept = p->n,
                           .sign = o->sense,
                           .function = o->function,
                           .borrowed = true,
                           .user_n = p->n};
}

bool working_objective(const problem *p, size_t which, size_t fixings, working_model *w, error *err)
{
    *w = working_view(p, which);
    return remove_fixed(p, fixings, w, err);
}

bool working_build(const problem *p, size_t which, size_t fixings, working_model *w, error *err)
{
    if (p->constraint_count == 0)
        return working_objective(p, which, fixings, w, err);
    *w = working_view(p, which);
    const record **stated = NULL;
    const bool ok = NEW(stated, p->constraint_count, err) && penalty_records(p, stated, err) &&
                    list_rows(p, w, err);
    for (size_t k = 0; ok && k < w->rows.count; k++)
        w->penalties[k] = penalty_of_record(stated[k], &w->rows.items[k]);
    free((void *)stated);
    return ok && add_penalties(p, w, err) && remove_fixed(p, fixings, w, err);
}

bool working_relaxed(const problem *p, size_t fixings, double strength, working_model *w,
                     error *err)
{
    if (p->constraint_count == 0 || strength == 0)
        return working_objective(p, 0, fixings, w, err);
    *w = working_view(p, 0);
    if (!list_rows(p, w, err))
        return false;
    for (size_t k = 0; k < w->rows.count; k++) {
        const whole_row *const row = &w->rows.items[k];
        penalty *const pen = &w->penalties[k];
        *pen = penalty_design(row, 1, strength);
        double largest = 1;
        for (int32_t e = 0; e < row->count; e++)
            largest = fmax(largest, fabs((double)penalty_coefficient(pen, row->entries[e])));
        pen->weight /= largest * largest;
    }
    return add_penalties(p, w, err) && remove_fixed(p, fixings, w, err);
}

bool working_to_user(const working_model *w, const point_list *from, point_list *to, error *err)
{
    assert(to->n == w->user_n && (from->count == 0 || from->n == w->n));
    const bool same = w->user_index == NULL && w->n == w->user_n;
    for (size_t k = 0; k < from->count; k++) {
        const uint64_t *const x = points_at(from, k);
        if (!points_add(to, same ? x : w->fixed_on, err))
            return false;
        for (int32_t i = 0; !same && i < w->kept; i++)
            bits_put(points_at(to, to->count - 1), working_origin(w, i), bits_get(x, i));
    }
    return true;
}

bool working_from_user(const working_model *w, const point_list *from, point_list *to, error *err)
{
    assert(to->n == w->n && (from->count == 0 || from->n == w->user_n));
    const bool same = w->user_index == NULL && w->n == w->user_n;
    for (size_t k = 0; k < from->count; k++) {
        const uint64_t *const x = points_at(from, k);
        if (!points_add(to, same ? x : NULL, err))
            return false;
        uint64_t *const y = points_at(to, to->count - 1);
        int32_t i = 0;
        for (; !same && i < w->kept; i++)
            bits_put(y, i, bits_get(x, working_origin(w, i)));
        for (size_t r = 0; !same && r < w->rows.count; r++) {
            const uint64_t slack = penalty_best_slack(&w->penalties[r], &w->rows.items[r], x);
            for (int32_t bit = 0; bit < w->penalties[r].slacks; bit++)
                bits_put(y, i++, slack >> bit & 1);
        }
    }
    return true;
}

void working_free(working_model *w)
{
    if (!w->borrowed)
        form_free(&w->function);
    free(w->user_index);
    free(w->fixed_on);
    rows_free(&w->rows);
    free(w->penalties);
    free(w->slacks);
    *w = (working_model){0};
}
