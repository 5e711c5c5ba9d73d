/* The effort of a constrained search when the user has set no limit. */
#include "search/constrained/constrained_search.h"

#include "core/base/threshold.h"
#include "search/constrained/method.h"

#include <math.h>

enum {
    /* Under a single limit a walk is feasible every few moves, and needs fewer of them. */
    MOVES_PER_VARIABLE = 10000,
    KNAPSACK_MOVES_PER_VARIABLE = 1500,
    /* However costly a move is, each variable gets so many. */
    LEAST_MOVES_PER_VARIABLE = 8,
    /* For each further point: any, or one that lies apart, which is so many times n. */
    MOVES_PER_POINT = 200,
    MOVES_PER_DISTANT_POINT = 16,
};

/* The cap on the default effort, in the unit of work_of_flip(): a few seconds. */
#define DEFAULT_WORK 4e8

/* A pick for several objectives costs far more, and one under a single count less. */
static double work_per_move(const constrained_task *task, bool by_cardinality)
{
    const score_goal *const goal = task->score_goal;
    const double work = (double)work_of_flip(task->model);
    return by_cardinality                    ? work / 4
           : goal != NULL && goal->count > 1 ? 4 * goal->count * work
                                             : work;
}

int64_t constrained_default_moves(const constrained_task *task)
{
    const constrained_model *const m = task->model;
    if (m->base.n <= threshold(SEARCH_ENUMERATION))
        return INT64_C(1) << m->base.n;
    const double n = fmax(m->base.n, 1);
    const bool by_cardinality = task->score_goal == NULL && is_cardinality_model(m);
    const whole_row *const first = m->rows.items;
    const bool knapsack = task->score_goal == NULL && !by_cardinality && m->rows.count == 1 &&
                          row_has_lower(first) != row_has_upper(first);
    const double each = knapsack ? KNAPSACK_MOVES_PER_VARIABLE : MOVES_PER_VARIABLE;
    const double affordable = DEFAULT_WORK / work_per_move(task, by_cardinality);
    const double base = fmax(fmin(each * n, affordable), LEAST_MOVES_PER_VARIABLE * n);
    const double per_point = task->distance > 1 ? MOVES_PER_DISTANT_POINT * n : MOVES_PER_POINT;
    return (int64_t)(base + (double)task->count * per_point);
}
