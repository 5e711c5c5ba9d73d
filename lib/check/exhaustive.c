/* Results that say that every point was looked at, verified by looking at every point again. */
#include "check/audit.h"

#include "base/memory.h"
#include "base/number.h"
#include "model/evaluate.h"
#include "model/factored.h"
#include "model/grid.h"

#include <inttypes.h>
#include <math.h>

/* No search of ours enumerates more. */
enum { MOST_VARIABLES = 20 };

typedef struct {
    const factored_model *model;
    int64_t pairs[MOST_VARIABLES][MOST_VARIABLES], gains[MOST_VARIABLES];
    int64_t *activities;
    int64_t score, broken;
    uint64_t x;
} enumerator;

static void load(enumerator *e)
{
    const working_model *const w = &e->model->base;
    const grid g = grid_choose(&w->function);
    for (size_t k = 0; k < w->function.count; k++) {
        const term t = w->function.terms[k];
        const int64_t q = grid_round(&g, (double)w->sign * t.value);
        if (t.i == t.j)
            e->gains[t.i] = q;
        else
            e->pairs[t.i][t.j] = e->pairs[t.j][t.i] = q;
    }
    for (size_t r = 0; r < e->model->rows.count; r++)
        e->broken += row_violation(&e->model->rows.items[r], 0) > 0;
}

static void flip(enumerator *e, int32_t i)
{
    bits_flip(&e->x, i);
    const int64_t off = bits_get(&e->x, i) ? 0 : -1; /* (q ^ off) - off is q or -q */
    e->score += (e->gains[i] ^ off) - off;
    for (int32_t j = 0; j < MOST_VARIABLES; j++)
        e->gains[j] += (e->pairs[i][j] ^ off) - off;
    EACH_ROW_OF (entry, e->model, i) {
        const whole_row *const row = &e->model->rows.items[entry->index];
        int64_t *const activity = &e->activities[entry->index];
        e->broken -= row_violation(row, *activity) > 0;
        *activity += (entry->a ^ off) - off;
        e->broken += row_violation(row, *activity) > 0;
    }
}

/* The value of the feasible point that is best on the grid, or NaN if there is none. */
static bool enumerate(const problem *p, const factored_model *m, double *value, error *err)
{
    enumerator e = {.model = m};
    uint64_t best = 0;
    int64_t best_score = INT64_MIN;
    if (!NEW(e.activities, m->rows.count, err))
        return false;
    load(&e);
    for (uint64_t step = 0; m->impossible == NULL && step < UINT64_C(1) << m->base.n; step++) {
        if (step > 0)
            flip(&e, __builtin_ctzll(step));
        if (e.broken == 0 && e.score > best_score && factored_confirms(m, &e.x)) {
            best_score = e.score;
            best = e.x;
        }
    }
    const point_list found = {.n = m->base.n, .count = best_score > INT64_MIN, .words = &best};
    point_list user = {.n = p->n};
    const bool ok = working_to_user(&m->base, &found, &user, err);
    *value = user.count > 0 ? form_value(&p->objectives[0].function, user.words) : NAN;
    points_free(&user);
    free(e.activities);
    return ok;
}

static bool count_free(const problem *p, size_t fixings, int32_t *count, error *err)
{
    int8_t *states = NULL;
    const bool ok = NEW(states, p->n, err) && problem_fixings(p, fixings, states, err);
    *count = 0;
    for (int32_t i = 0; ok && i < p->n; i++)
        *count += states[i] == 0;
    free(states);
    return ok;
}

static bool check_moves(const audit *a, const record *r, error *err)
{
    const problem *const p = a->problem;
    const record_list above = {.items = p->records.items, .count = (size_t)(r - p->records.items)};
    int64_t moves = 0;
    int32_t free_count = 0;
    /* These two may have dropped the fixings under which the search ran. */
    if (!record_int(r, "moves", &moves) || audit_has_step_below(a, r, "qmerge") ||
        audit_has_step_below(a, r, "qdesign"))
        return true;
    return count_free(p, records_count(&above, "fix"), &free_count, err) &&
           ((double)moves + 1 >= ldexp(1, free_count) ||
            FAIL_IN(p, r, err, "%" PRId64 " moves cannot have visited all points of %d variables",
                    moves, free_count));
}

typedef struct {
    bool tried, done;
    double best; /* NaN if no point is feasible */
    double loss; /* the most by which the grid can have made that miss the optimum */
} enumeration;

static bool enumerate_once(audit *a, enumeration *e, error *err)
{
    const problem *const p = a->problem;
    const size_t fixings = p->n <= MOST_VARIABLES ? NO_FIXINGS : a->sound_fixings;
    int32_t free_count = 0;
    error unpenalised;
    if (e->tried)
        return true;
    e->tried = true;
    if (!count_free(p, fixings, &free_count, err))
        return false;
    if (free_count > MOST_VARIABLES || !penalties_present(p, &unpenalised))
        return true;
    factored_model m;
    e->done = factored_build(p, 0, fixings, &m, err) && enumerate(p, &m, &e->best, err);
    e->loss = grid_optimum_loss(&p->objectives[0].function);
    e->loss += e->done ? grid_optimum_loss(&m.base.function) + 2 * m.base.rounding : 0;
    factored_free(&m);
    a->proven_infeasible |= e->done && isnan(e->best);
    if (e->done && !isnan(e->best))
        audit_prove(a, (objective_bound){e->best + p->objectives[0].sense * e->loss, e->loss},
                    fixings);
    return e->done;
}

static bool seeks_goal(const record *step)
{
    return step != NULL &&
           (record_find(step, "target").text != NULL ||
            record_find(step, "interval").text != NULL || record_find(step, "goal").text != NULL);
}

static bool check_exhaustive(audit *a, const record *r, enumeration *e, error *err)
{
    const problem *const p = a->problem;
    if (!check_moves(a, r, err))
        return false;
    if (seeks_goal(audit_step_above(a, r, "qtabu-goal")) && !record_has(r, "status", "infeasible"))
        return record_has(r, "status", "goal-met") ||
               audit_unverified(a, r, "that no further point meets a goal", err);
    if (!enumerate_once(a, e, err))
        return false;
    if (!e->done)
        return audit_unverified(a, r, "that a search saw every point", err);
    double value = NAN;
    record_number(r, "value", &value);
    const double reach = value + p->objectives[0].sense * 2 * e->loss;
    return isnan(e->best) || (!isnan(value) && !value_beats(p, e->best, reach)) ||
           FAIL_IN(p, r, err, "the search is called exhaustive, but it missed a point of value %s",
                   SHOW(e->best));
}

bool check_exhaustive_searches(audit *a, error *err)
{
    enumeration e = {0};
    for (size_t k = 0; k < a->problem->records.count; k++) {
        const record *const r = &a->problem->records.items[k];
        if (record_is(r, "result") && record_has(r, "exhaustive", "yes") &&
            !check_exhaustive(a, r, &e, err))
            return false;
    }
    return true;
}
