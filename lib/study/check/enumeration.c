#include "study/check/enumeration.h"

#include "core/base/memory.h"
#include "core/model/constrained.h"
#include "core/model/evaluate.h"
#include "core/model/solution.h"

#include <math.h>

/* The score of a point on a form's grid, kept up to date as bits flip. It starts at zero. */
typedef struct {
    int64_t pairs[MOST_ENUMERATED][MOST_ENUMERATED], gains[MOST_ENUMERATED];
    int64_t score;
} scorer;

static void scorer_load(scorer *s, const form *f, const grid *g, double sign)
{
    *s = (scorer){0};
    for (size_t k = 0; k < f->count; k++) {
        const term t = f->terms[k];
        const int64_t q = grid_round(g, sign * t.value);
        if (t.i == t.j)
            s->gains[t.i] = q;
        else
            s->pairs[t.i][t.j] = s->pairs[t.j][t.i] = q;
    }
}

static void scorer_flip(scorer *s, int32_t i, bool now_on)
{
    const int64_t off = now_on ? 0 : -1; /* (q ^ off) - off is q or -q */
    s->score += (s->gains[i] ^ off) - off;
    for (int32_t j = 0; j < MOST_ENUMERATED; j++)
        s->gains[j] += (s->pairs[i][j] ^ off) - off;
}

/* Returns the change in the number of broken rows. */
static int64_t flip_in_rows(const constrained_model *m, int64_t *activities, int32_t i, bool now_on)
{
    int64_t change = 0;
    EACH_ROW_OF (entry, m, i) {
        const whole_row *const row = &m->rows.items[entry->index];
        int64_t *const activity = &activities[entry->index];
        change -= row_violation(row, *activity) > 0;
        *activity += now_on ? entry->a : -entry->a;
        change += row_violation(row, *activity) > 0;
    }
    return change;
}

/* Returns whether any point is feasible. */
static bool find_best(const constrained_model *m, int64_t *activities, uint64_t *best)
{
    assert(m->base.n <= MOST_ENUMERATED);
    const grid g = grid_choose(&m->base.function);
    scorer s;
    scorer_load(&s, &m->base.function, &g, (double)m->base.sign);
    int64_t broken = 0, best_score = INT64_MIN;
    uint64_t x = 0;
    for (size_t r = 0; r < m->rows.count; r++)
        broken += row_violation(&m->rows.items[r], 0) > 0;
    for (uint64_t step = 0; m->impossible == NULL && step < UINT64_C(1) << m->base.n; step++) {
        if (step > 0) {
            const int32_t i = __builtin_ctzll(step);
            bits_flip(&x, i);
            scorer_flip(&s, i, bits_get(&x, i));
            broken += flip_in_rows(m, activities, i, bits_get(&x, i));
        }
        if (broken == 0 && s.score > best_score && constrained_confirms(m, &x)) {
            best_score = s.score;
            *best = x;
        }
    }
    return best_score > INT64_MIN;
}

static bool value_best(const problem *p, const constrained_model *m, double *value, error *err)
{
    int64_t *activities = NULL;
    uint64_t best = 0;
    if (!NEW(activities, m->rows.count, err))
        return false;
    const bool any = find_best(m, activities, &best);
    const point_list found = {.n = m->base.n, .count = any, .words = &best};
    point_list user = {.n = p->n};
    const bool ok = working_to_user(&m->base, &found, &user, err);
    *value = user.count > 0 ? form_value(&p->objectives[0].function, user.words) : NAN;
    points_free(&user);
    free(activities);
    return ok;
}

bool enumerate_best(const problem *p, size_t fixings, enumerated_best *best, error *err)
{
    *best = (enumerated_best){.value = NAN};
    constrained_model m;
    best->done = constrained_build(p, 0, fixings, &m, err) && value_best(p, &m, &best->value, err);
    if (best->done)
        best->loss = grid_optimum_loss(&p->objectives[0].function) +
                     grid_optimum_loss(&m.base.function) + 2 * m.base.rounding;
    constrained_free(&m);
    return best->done;
}

static bool meets(const problem *p, const goal_limits *parts, size_t count, const uint64_t *x)
{
    if (!problem_feasible(p, x))
        return false;
    for (size_t k = 0; k < count; k++)
        if (!goal_holds(&parts[k], form_value(&p->objectives[parts[k].objective].function, x)))
            return false;
    return true;
}

void enumerate_goal(const problem *p, const goal_limits *parts, size_t count, point_visitor visit,
                    void *context)
{
    assert(p->n <= MOST_ENUMERATED && count <= MOST_GOAL_PARTS);
    scorer scorers[MOST_GOAL_PARTS];
    score_range bands[MOST_GOAL_PARTS];
    for (size_t k = 0; k < count; k++) {
        const form *const f = &p->objectives[parts[k].objective].function;
        const grid g = grid_choose(f);
        scorer_load(&scorers[k], f, &g, 1);
        bands[k] = goal_scores(&parts[k], &g, f->offset, 0);
    }
    uint64_t x = 0;
    for (uint64_t step = 1;; step++) {
        bool near = true;
        for (size_t k = 0; k < count; k++)
            near &= scorers[k].score >= bands[k].low && scorers[k].score <= bands[k].high;
        if ((near && meets(p, parts, count, &x) && !visit(context, &x)) || step >> p->n != 0)
            return;
        const int32_t i = __builtin_ctzll(step);
        bits_flip(&x, i);
        for (size_t k = 0; k < count; k++)
            scorer_flip(&scorers[k], i, bits_get(&x, i));
    }
}
