/* What guides a walk that may break rows: the weights on them, and the distance to a goal. */
#ifndef CONSTRAINED_STEERING_H
#define CONSTRAINED_STEERING_H

#include "search/constrained/activities.h"
#include "search/tabu/score_goal.h"
#include "search/tabu/tabu.h"

/* Below this, a walk folds the price into the weights. */
#define LEAST_PRICE 1e-3F

/* No one setting suits all models, so each walk draws its own. */
typedef struct {
    float rise; /* of a broken row's weight, at a move that does not lessen the excess */
    float fall; /* of all weights, at a feasible point */
    tenure_range tenure;
} walk_parameters;

walk_parameters draw_parameters(int32_t n, rng *r);

/* Raises the weights of the rows that a move has left broken, and lowers all if it left none. With
 * NULL for the point, the penalty deltas go stale. */
void adapt_weights(row_activities *rows, const uint64_t *x, const walk_parameters *p,
                   double excess_before, rng *r);

/* What turns a joint cost into a distance in the scores of the weightiest criterion. */
double cost_scale(const score_goal *goal, const scalarisation *guide);

/* That distance, for one score of each criterion. */
double distance_to_goal(const score_goal *goal, const scalarisation *guide, const int64_t *scores);

#endif
